//! Takes what the tasks have left into the log.

use std::fs;

use itertools::Itertools;

use crate::error::{Error, Result};
use crate::experiment::bench::Bench;
use crate::experiment::log;
use crate::file;
use crate::method::Ending;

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
}
