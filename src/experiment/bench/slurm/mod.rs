//! A suite as a Slurm job array.
//!
//! Locks cannot be trusted across a cluster's file system, so tasks never touch the log. Each run
//! leaves its row in a file of its own, and the next `bench` on the suite merges those.
//!
//! A task that is killed for memory leaves no row. So before each run it leaves the row that would
//! say so, and that one is merged if Slurm reports such an end.

mod merge;
mod submit;
mod task;
