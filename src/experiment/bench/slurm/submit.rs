//! Hands the missing runs to Slurm.

use std::ffi::OsString;
use std::process::Command;

use itertools::Itertools;
use sha2::{Digest, Sha256};

use super::task::MAX_TASKS;
use crate::error::{Error, Result};
use crate::experiment::bench::{Bench, Planned};
use crate::file;

/// Added to each run's limit when asking for time.
const SPARE_SECONDS: f64 = 90.0;
/// The command arrives as the script's arguments, so no shell ever reads it.
const SCRIPT: &str = "#!/bin/sh\nexec \"$@\"\n";

impl Bench<'_> {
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
}
