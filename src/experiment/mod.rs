//! Experiments: suites of runs, the CSV log that records them, and the tables and plots from it.

pub mod log;
