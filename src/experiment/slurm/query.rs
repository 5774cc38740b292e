//! Questions to Slurm about jobs.

use std::ops::ControlFlow;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use crate::deadline::Deadline;
use crate::error::{Error, Result, printable};
use crate::external::runner::{self, Budget};

/// Slurm's clients keep trying for a long time when their server is down.
const PATIENCE: Duration = Duration::from_secs(120);
/// What `slurmstepd` writes into a task's output, with cgroups and without.
const OUT_OF_MEMORY: [&str; 4] =
    ["oom-kill", "oom_kill", "exceeded memory limit", "exceeded job memory limit"];

/// Whether a job of this name is waiting or running.
pub fn is_queued(name: &str, deadline: &Deadline) -> Result<bool> {
    let mut squeue = Command::new("squeue");
    // Hidden partitions, and the user's own filters, would hide the job.
    squeue.args(["--all", "--noheader", "--format=%i", "--name", name]);
    for (variable, _) in std::env::vars_os() {
        if variable.as_encoded_bytes().starts_with(b"SQUEUE_") {
            squeue.env_remove(variable);
        }
    }
    Ok(lines_of(squeue, deadline)?.iter().any(|line| !line.trim().is_empty()))
}

/// Those of `tasks`, each named `JOB_INDEX`, that were killed for memory. Their output is in
/// `folder` unless the user has sent it elsewhere, and not every cluster keeps accounts.
pub fn out_of_memory<'a>(tasks: &[&'a str], folder: &Path, deadline: &Deadline) -> Vec<&'a str> {
    if tasks.is_empty() {
        return Vec::new();
    }
    let mut sacct = Command::new("sacct");
    sacct.args(["--noheader", "--parsable2", "--format=JobID,State", "--jobs", &tasks.join(",")]);
    let accounts = lines_of(sacct, deadline).unwrap_or_default();
    let accounted = |task: &str| {
        let mut steps = accounts.iter().filter(|line| line.split(['.', '|']).next() == Some(task));
        steps.any(|line| line.ends_with("|OUT_OF_MEMORY"))
    };
    let reported = |task: &str| {
        let output = std::fs::read(folder.join(format!("{task}.out"))).unwrap_or_default();
        let output = String::from_utf8_lossy(&output).to_lowercase();
        let mut errors = output.lines().filter(|line| line.contains("error: "));
        errors.any(|line| OUT_OF_MEMORY.iter().any(|sign| line.contains(sign)))
    };
    tasks.iter().copied().filter(|task| accounted(task) || reported(task)).collect()
}

fn lines_of(command: Command, deadline: &Deadline) -> Result<Vec<String>> {
    let name = command.get_program().display().to_string();
    let budget =
        Budget { deadline: deadline.within(PATIENCE), memory: None, grace: Duration::ZERO };
    let mut lines = Vec::new();
    let finished = runner::run(command, &budget, |line| {
        lines.push(String::from_utf8_lossy(line).into_owned());
        ControlFlow::Continue(())
    })
    .map_err(|error| Error::usage(format_args!("cannot run {name}: {error}")))?;
    if finished.stopped.is_some() {
        return Err(Error::Crash(format!("{name} did not answer")));
    }
    if !finished.status.success() {
        let (status, words) = (finished.status, printable(finished.stderr.trim()));
        return Err(Error::Crash(format!("{name} failed ({status}): {words}")));
    }
    Ok(lines)
}
