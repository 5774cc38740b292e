//! What one task of the array does.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::experiment::bench::{Bench, Done, Planned};
use crate::experiment::log;
use crate::file;

/// Slurm's default limit on an array's size. Beyond it, each task takes several runs.
pub(super) const MAX_TASKS: usize = 1000;

impl Bench<'_> {
    /// Does this task's share of the runs whose keys the file lists.
    pub fn run_task(&self, planned: &[Planned], keys: &Path, tell: &dyn Fn(&Done)) -> Result<()> {
        let index = std::env::var("SLURM_ARRAY_TASK_ID").ok().and_then(|index| index.parse().ok());
        let index: usize =
            index.ok_or_else(|| Error::usage("`--slurm-task` is for the tasks of a job array"))?;
        let listed = fs::read_to_string(keys).map_err(|error| Error::in_file(keys, error))?;
        for key in listed.lines().skip(index).step_by(MAX_TASKS) {
            let changed =
                || Error::usage("the suite or an instance has changed since it was submitted");
            let done = self.execute(
                planned.iter().find(|run| run.key == key).ok_or_else(changed)?,
                &std::env::temp_dir(),
            )?;
            if let Some(row) = &done.row {
                let part: PathBuf = self.folder(".bench/rows")?.join(key).with_extension("csv");
                if let Some(tours) = &done.tours {
                    file::write(&part.with_extension("json"), tours)?;
                }
                log::write(&part, row)?;
            }
            tell(&done);
        }
        Ok(())
    }
}
