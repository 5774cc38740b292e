//! Hands the missing runs to Slurm.

use std::ffi::OsString;

use super::task::OUTPUT_FOLDER;
use crate::error::Result;
use crate::experiment::bench::{Bench, Planned};
use crate::experiment::slurm::{Array, Queue};

impl Bench<'_> {
    pub fn queue(&self) -> Result<Queue> {
        Ok(Queue::of(&self.folder(".bench")?))
    }

    /// Submits `pending`. Each task runs `command` with the path of the list of their keys added.
    pub fn submit(
        &self,
        pending: &[Planned],
        command: &[OsString],
        options: &[String],
        wait: bool,
    ) -> Result<()> {
        self.forget_started_runs()?;
        let threads = |run: &Planned| run.job.option("--threads")?.parse::<usize>().ok();
        let array = Array {
            keys: pending.iter().map(|run| run.key.as_str()).collect(),
            command,
            seconds: pending.iter().map(|run| run.job.limit).fold(0.0, f64::max),
            threads: pending.iter().filter_map(threads).max().unwrap_or(1),
            options,
            wait,
            is_quiet: false,
        };
        self.queue()?.submit(&array, &self.folder(OUTPUT_FOLDER)?)
    }
}
