//! Hands the missing runs to Slurm.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::Path;
use std::process::Command;

use itertools::Itertools;
use sha2::{Digest, Sha256};

use super::query;
use super::task::{MAX_TASKS, OUTPUT_FOLDER};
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
        if query::is_queued(&name, self.deadline)? {
            return Err(Error::usage(format_args!(
                "the job {name} is still in the queue; wait, or `scancel --name {name}`"
            )));
        }
        Ok(())
    }

    /// Submits `pending`. Each task runs `command` with the path of the list of their keys added.
    pub fn submit(
        &self,
        pending: &[Planned],
        command: &[OsString],
        options: &[String],
        wait: bool,
    ) -> Result<()> {
        let folder = self.folder(OUTPUT_FOLDER)?;
        self.forget_started_runs()?;
        let (script, keys) = (folder.join("task.sh"), folder.join("keys.txt"));
        file::write(&script, SCRIPT)?;
        file::write(&keys, pending.iter().map(|run| format!("{}\n", run.key)).join(""))?;
        assert!(!pending.is_empty(), "an array needs a task");
        let tasks = pending.len().min(MAX_TASKS);
        let longest = pending.iter().map(|run| run.job.limit + SPARE_SECONDS).fold(0.0, f64::max);
        let minutes = (longest * pending.len().div_ceil(tasks) as f64 / 60.0).ceil();
        let threads = |run: &Planned| run.job.option("--threads")?.parse::<usize>().ok();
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
            .args(output_options(&folder))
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

/// Sends each task's output to `JOB_INDEX.out` in `folder`, whose name sbatch reads as a pattern.
fn output_options(folder: &Path) -> [OsString; 2] {
    let folder = folder.as_os_str().as_encoded_bytes();
    // A backslash turns all replacement off, and then the tasks have to share a file.
    let (special, name) =
        if folder.contains(&b'\\') { (b'\\', "/tasks.out") } else { (b'%', "/%A_%a.out") };
    let mut option = b"--output=".to_vec();
    for &byte in folder {
        option.extend(std::iter::repeat_n(byte, if byte == special { 2 } else { 1 }));
    }
    option.extend(name.bytes());
    [OsString::from_vec(option), "--open-mode=append".into()]
}
