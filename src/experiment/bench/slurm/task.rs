//! What one task of the array does, and the files that it leaves.

use std::path::Path;
use std::{env, fs};

use crate::error::{Error, Result};
use crate::experiment::bench::{Bench, Done, Planned};
use crate::experiment::{log, slurm};
use crate::file;
use crate::method::Ending;

/// Holds each task's `JOB_INDEX.out`.
pub const OUTPUT_FOLDER: &str = ".bench/slurm";
/// Holds the files below.
pub const PARTS_FOLDER: &str = ".bench/rows";
/// `KEY.csv` is the row of a run that has ended.
pub const ROW: &str = "csv";
/// `KEY.json` has its tours, and is written first.
pub const TOURS: &str = "json";
/// `KEY.JOB_INDEX.started` is the row for the case that the task is killed for memory.
pub const STARTED: &str = "started";

impl Bench<'_> {
    /// Does this task's share of the runs whose keys the file lists.
    pub fn run_task(&self, planned: &[Planned], keys: &Path, tell: &dyn Fn(&Done)) -> Result<()> {
        let index = slurm::task_index()?;
        let job: usize =
            env::var("SLURM_ARRAY_JOB_ID").ok().and_then(|it| it.parse().ok()).unwrap_or(0);
        let folder = self.folder(PARTS_FOLDER)?;
        for key in &slurm::own_keys(keys)? {
            let run = planned.iter().find(|run| run.key == *key).ok_or_else(|| {
                Error::usage("the suite or an instance has changed since it was submitted")
            })?;
            let started = folder.join(format!("{key}.{job}_{index}.{STARTED}"));
            log::write(&started, &run.row_without_result(Ending::MemoryOut))?;
            let done = self.execute(run, &env::temp_dir())?;
            tell(&done);
            // Slurm interrupts a task that is over its memory, too.
            let Some(row) = &done.row else { break };
            if let Some(tours) = &done.tours {
                file::write(&folder.join(key).with_extension(TOURS), tours)?;
            }
            log::write(&folder.join(key).with_extension(ROW), row)?;
            let _ = fs::remove_file(started);
        }
        Ok(())
    }
}
