//! Runs a suite so that it can be killed at any moment and resumed.
//!
//! A run is done exactly when the log has its row. Its tours are in place before that row is
//! appended, and everything else that it writes is in a work folder that the next start clears.

mod execute;
mod peer;
pub mod slurm;

use std::collections::HashMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::Itertools;
use sha2::{Digest, Sha256};

use super::log::{self, Row};
use super::suite::Job;
use crate::deadline::Deadline;
use crate::error::{Error, Result};
use crate::file;
use crate::method::{Ending, Options};
use crate::problem::Problem;

/// Poses a problem as `mtsp solve` would, from its file and options.
pub type Poser<'a> = &'a (dyn Fn(&Path, &[String]) -> Result<(Problem, Options)> + Sync);

pub struct Bench<'a> {
    /// Runs start here, so that a suite's relative paths are its own.
    pub suite_folder: &'a Path,
    /// Where an instance is looked for if it is not beside the suite.
    pub instances: &'a Path,
    pub log: &'a Path,
    pub program: &'a Path,
    /// For each run, in bytes.
    pub memory: Option<u64>,
    pub poser: Poser<'a>,
    pub deadline: &'a Deadline,
}

/// A job with its instance found.
pub struct Planned {
    pub job: Job,
    pub key: String,
    path: PathBuf,
    /// Whether the log already says that it was refused. It is tried again, since what it lacked
    /// may have been installed since.
    was_refused: bool,
}

/// What became of a run. One that was interrupted has no row.
pub struct Done<'a> {
    pub planned: &'a Planned,
    pub row: Option<Row>,
    pub complaint: Option<String>,
}

impl Bench<'_> {
    fn folder(&self, name: &str) -> Result<PathBuf> {
        let folder = file::folder_of(self.log).join(name);
        fs::create_dir_all(&folder)
            .and_then(|()| fs::canonicalize(&folder))
            .map_err(|error| Error::writing(&folder, error))
    }

    /// Keeps any other `bench` from working beside this log until the file is dropped.
    pub fn lock(&self) -> Result<File> {
        let path = self.folder(".bench")?.join("lock");
        let lock = File::create(&path).map_err(|error| Error::writing(&path, error))?;
        lock.try_lock().map_err(|_| {
            Error::usage(format_args!("another bench is writing to {}", self.log.display()))
        })?;
        let _ = fs::remove_dir_all(self.folder(".bench/work")?);
        Ok(lock)
    }

    /// Finds each job's instance, and gives it a key made of all that can change its result.
    pub fn plan(&self, jobs: Vec<Job>) -> Vec<Planned> {
        let mut digests = HashMap::new();
        let plan = |job: Job| {
            let beside = self.suite_folder.join(&job.instance);
            let path = if beside.exists() { beside } else { self.instances.join(&job.instance) };
            let path = std::path::absolute(&path).unwrap_or(path);
            // A description or a start that is named by its file counts with its content.
            let named = job
                .arguments
                .iter()
                .filter_map(|a| a.strip_prefix("--solver=").or(a.strip_prefix("--initial=")));
            let mut hash = Sha256::new();
            for input in named.map(|name| self.suite_folder.join(name)).chain([path.clone()]) {
                hash.update(digests.entry(input).or_insert_with_key(|input| {
                    Sha256::digest(fs::read(input).unwrap_or_default())
                }));
            }
            hash.update(
                serde_json::json!([
                    job.case,
                    job.label,
                    file::stem(&job.instance),
                    job.arguments,
                    job.peer
                ])
                .to_string(),
            );
            let key = hash.finalize().iter().take(8).map(|byte| format!("{byte:02x}")).collect();
            Planned { job, key, path, was_refused: false }
        };
        jobs.into_iter().map(plan).unique_by(|planned| planned.key.clone()).collect()
    }

    /// How each logged run ended, by its key.
    fn logged(&self) -> Result<HashMap<String, Ending>> {
        log::check(self.log)?;
        let rows = if self.log.exists() { log::read(self.log)? } else { Vec::new() };
        Ok(rows.into_iter().map(|row| (row.run, row.ending)).collect())
    }

    /// The runs that the log lacks.
    pub fn pending(&self, mut planned: Vec<Planned>) -> Result<Vec<Planned>> {
        let logged = self.logged()?;
        planned
            .iter_mut()
            .for_each(|run| run.was_refused = logged.get(&run.key) == Some(&Ending::Refused));
        planned.retain(|run| run.was_refused || !logged.contains_key(&run.key));
        Ok(planned)
    }

    /// Does the runs, `jobs` at a time, and appends each row as it comes.
    pub fn run(
        &self,
        pending: &[Planned],
        jobs: usize,
        tell: &(dyn Fn(&Done) + Sync),
    ) -> Result<()> {
        let next = AtomicUsize::new(0);
        let work = || {
            while let Some(planned) = pending
                .get(next.fetch_add(1, Ordering::Relaxed))
                .filter(|_| !self.deadline.passed())
            {
                let done = self.execute(planned, &self.folder(".bench/work")?)?;
                let is_news = |row: &&Row| !(planned.was_refused && row.ending == Ending::Refused);
                done.row.iter().filter(is_news).try_for_each(|row| log::append(self.log, row))?;
                tell(&done);
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let threads = (0..jobs).map(|_| scope.spawn(work)).collect_vec();
            threads.into_iter().try_for_each(|thread| {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        })
    }
}
