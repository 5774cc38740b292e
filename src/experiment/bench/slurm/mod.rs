//! A suite as a Slurm job array.
//!
//! Locks cannot be trusted across a cluster's file system, so tasks never touch the log. Each run
//! leaves its row in a file of its own, and the next `bench` on the suite merges those.

mod merge;
mod submit;
mod task;
