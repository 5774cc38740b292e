//! A suite as a Slurm job array.
//!
//! Locks cannot be trusted across a cluster's file system, so tasks never touch the log. Each run
//! leaves its row in a file of its own, and the next `bench` on the suite merges those.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use itertools::Itertools;
use sha2::{Digest, Sha256};

use super::{Bench, Done, Planned};
use crate::error::{Error, Result};
use crate::experiment::log;
use crate::file;
use crate::method::Ending;

/// Slurm's default limit on an array's size. Beyond it, each task takes several runs.
const MAX_TASKS: usize = 1000;
/// Added to each run's limit when asking for time.
const SPARE_SECONDS: f64 = 90.0;
/// The command arrives as the script's arguments, so no shell ever reads it.
const SCRIPT: &str = "#!/bin/sh\nexec \"$@\"\n";

impl Bench<'_> {
    /// Moves the rows that tasks have left into the log, and returns how many were new.
    pub fn merge(&self) -> Result<usize> {
        let folder = self.folder(".bench/rows")?;
        let entries = fs::read_dir(&folder).map_err(|error| Error::in_file(&folder, error))?;
        let parts = entries
            .flatten()
            .map(|entry| entry.path())
            .filter(|path| file::extension(path) == "csv");
        let (mut logged, mut merged) = (self.logged()?, 0);
        for part in parts.sorted() {
            let tours_part = part.with_extension("json");
            let tours = fs::read(&tours_part).ok();
            for row in log::read(&part)? {
                let before = logged.insert(row.run.clone(), row.ending);
                if before
                    .is_none_or(|before| before == Ending::Refused && row.ending != Ending::Refused)
                {
                    self.record(&row, tours.as_deref())?;
                    merged += 1;
                }
            }
            let _ = fs::remove_file(&tours_part);
            fs::remove_file(&part).map_err(|error| Error::writing(&part, error))?;
        }
        Ok(merged)
    }

    /// The same for every submission to this log, so that one that is still running can be found.
    fn job_name(&self) -> Result<String> {
        let digest = Sha256::digest(self.folder(".bench")?.as_os_str().as_encoded_bytes());
        Ok(format!("mtsp-{}", digest.iter().take(4).map(|byte| format!("{byte:02x}")).join("")))
    }

    /// Fails while tasks of an earlier submission are queued or running.
    pub fn check_queue(&self) -> Result<()> {
        let name = self.job_name()?;
        let queue =
            Command::new("squeue").args(["--noheader", "--format=%i", "--name", &name]).output();
        match queue.map_err(|error| Error::usage(format_args!("cannot run squeue: {error}")))? {
            queue if !queue.status.success() => {
                Err(Error::Crash(format!("squeue failed ({})", queue.status)))
            }
            queue if queue.stdout.trim_ascii().is_empty() => Ok(()),
            _ => Err(Error::usage(format_args!(
                "the job {name} is still in the queue; wait, or `scancel --name {name}`"
            ))),
        }
    }

    /// Submits `pending`. Each task runs `command` with the path of the list of their keys added.
    pub fn submit(
        &self,
        pending: &[Planned],
        command: &[OsString],
        options: &[String],
        wait: bool,
    ) -> Result<()> {
        let folder = self.folder(".bench/slurm")?;
        let (script, keys) = (folder.join("task.sh"), folder.join("keys.txt"));
        file::write(&script, SCRIPT)?;
        file::write(&keys, pending.iter().map(|run| format!("{}\n", run.key)).join(""))?;
        let tasks = pending.len().min(MAX_TASKS);
        let longest = pending.iter().map(|run| run.job.limit + SPARE_SECONDS).fold(0.0, f64::max);
        let minutes = (longest * pending.len().div_ceil(tasks) as f64 / 60.0).ceil();
        let threads = |run: &Planned| run.job.option("--threads")?.parse::<usize>().ok();
        let mut output = OsString::from("--output=");
        output.push(folder.join("%A_%a.out"));
        let status = Command::new("sbatch")
            .args([
                format!("--job-name={}", self.job_name()?),
                format!("--array=0-{}", tasks - 1),
                format!("--time={minutes}"),
            ])
            .arg(format!(
                "--cpus-per-task={}",
                pending.iter().filter_map(threads).max().unwrap_or(1)
            ))
            .arg(output)
            .args(wait.then_some("--wait"))
            .args(options)
            .arg(script)
            .args(command)
            .arg(keys)
            .status()
            .map_err(|error| Error::usage(format_args!("cannot run sbatch: {error}")))?;
        if status.success() {
            Ok(())
        } else {
            Err(Error::Crash(format!("sbatch or a task failed ({status})")))
        }
    }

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
