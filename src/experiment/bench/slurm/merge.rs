//! Takes what the tasks have left into the log.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::task::{OUTPUT_FOLDER, PARTS_FOLDER, ROW, STARTED, TOURS};
use crate::error::{Error, Result};
use crate::experiment::bench::Bench;
use crate::experiment::{log, slurm};
use crate::file;
use crate::method::Ending;

impl Bench<'_> {
    /// Moves the rows and tours that tasks have left into the log. It can be killed and repeated.
    pub fn merge(&self) -> Result<()> {
        // Slurm is asked first, so that the list of rows has any that a killed task still wrote.
        let killed = self.killed_for_memory()?;
        let mut logged = self.logged()?;
        for part in self.parts(ROW)?.into_iter().chain(killed) {
            let tours_part = part.with_extension(TOURS);
            for row in log::read(&part)? {
                let is_news = logged
                    .get(&row.run)
                    .is_none_or(|&before| before == Ending::Refused && row.ending != before);
                if is_news {
                    self.record(&row, unless_missing(&tours_part, fs::read)?.as_deref())?;
                    logged.insert(row.run, row.ending);
                }
            }
            unless_missing(&tours_part, fs::remove_file)?;
            unless_missing(&part, fs::remove_file)?;
        }
        Ok(())
    }

    /// For when no task is left: the runs that have not been merged were stopped for other reasons.
    pub(super) fn forget_started_runs(&self) -> Result<()> {
        for part in self.parts(STARTED)? {
            unless_missing(&part, fs::remove_file)?;
        }
        Ok(())
    }

    fn killed_for_memory(&self) -> Result<Vec<PathBuf>> {
        let task_of = |part: &PathBuf| file::extension(Path::new(&file::stem(part)));
        let mut started = self.parts(STARTED)?;
        let tasks = started.iter().map(task_of).collect_vec();
        let tasks = tasks.iter().map(String::as_str).collect_vec();
        let killed = slurm::out_of_memory(&tasks, &self.folder(OUTPUT_FOLDER)?, self.deadline);
        started.retain(|part| killed.contains(&task_of(part).as_str()) && part.exists());
        Ok(started)
    }

    fn parts(&self, extension: &str) -> Result<Vec<PathBuf>> {
        let folder = self.folder(PARTS_FOLDER)?;
        let entries = fs::read_dir(&folder).map_err(|error| Error::in_file(&folder, error))?;
        let paths = entries.flatten().map(|entry| entry.path());
        Ok(paths.filter(|path| file::extension(path) == extension).sorted().collect())
    }
}

fn unless_missing<'a, T>(
    path: &'a Path,
    action: impl FnOnce(&'a Path) -> std::io::Result<T>,
) -> Result<Option<T>> {
    match action(path) {
        Ok(value) => Ok(Some(value)),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(Error::io(format_args!("cannot merge {}", path.display()), error)),
    }
}
