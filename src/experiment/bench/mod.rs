//! Runs a suite so that it can be killed at any moment and resumed.
//!
//! A run is done exactly when the log has its row. Its tours are stored before that row is
//! appended, and everything else that it writes is in a work folder that the next start clears.

mod execute;
mod local;
mod peer;
mod plan;
mod records;
mod setting;
mod slurm;
mod supervise;

pub use execute::Done;
pub use plan::Planned;
pub use setting::Bench;
