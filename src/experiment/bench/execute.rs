//! One run of a suite, as a subprocess of its own.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use super::{Bench, Planned, peer};
use crate::error::{Error, Result, printable};
use crate::experiment::log::{self, Row};
use crate::external::runner::{Finished, Stop};
use crate::file;
use crate::method::{Ending, Options};
use crate::problem::Objective;

const BAD_USAGE: i32 = 2;

/// What became of a run. One that was interrupted has no row.
pub struct Done<'a> {
    pub planned: &'a Planned,
    pub row: Option<Row>,
    pub complaint: Option<String>,
}

impl Bench<'_> {
    /// Fails only if the bench itself cannot go on. A run that fails gets a row that says so.
    pub(super) fn execute<'p>(&self, planned: &'p Planned, work: &Path) -> Result<Done<'p>> {
        let scratch = tempfile::tempdir_in(work).map_err(|error| Error::writing(work, error))?;
        let tours = scratch.path().join("tours.json");
        let started = Instant::now();
        let attempt = if planned.job.peer.is_empty() {
            self.solve(planned, scratch.path(), &tours)
        } else {
            peer::solve(self, planned, scratch.path(), &tours)
        };
        if self.deadline.interrupted() {
            return Ok(Done { planned, row: None, complaint: None });
        }
        let failed = |ending| Row {
            ending,
            seconds: started.elapsed().as_secs_f64(),
            ..self.blank_row(planned)
        };
        let (mut row, complaint) = match attempt {
            Ok((row, finished)) => {
                let ending = match (finished.stopped, finished.status.code()) {
                    (Some(Stop::Memory), _) => Some(Ending::MemoryOut),
                    (Some(_), _) => Some(Ending::TimeOut),
                    (None, Some(BAD_USAGE)) if row.is_none() => Some(Ending::Refused),
                    (None, _) => row.is_none().then_some(Ending::Crash),
                };
                let mut row = row.unwrap_or_else(|| failed(Ending::Crash));
                row.ending = ending.unwrap_or(row.ending);
                let last_words = finished.stderr.lines().rfind(|line| !line.trim().is_empty());
                let complaint =
                    row.ending.is_failure().then(|| printable(last_words.unwrap_or("it died")));
                (row, complaint)
            }
            Err(error) => (failed(Ending::after(&error)), Some(error.to_string())),
        };
        if row.value.is_some() {
            let kept = self.folder("tours")?.join(&planned.key).with_extension("json");
            file::write(
                &kept,
                std::fs::read(&tours).map_err(|error| Error::writing(&kept, error))?,
            )?;
        }
        (row.run, row.case, row.label) =
            (planned.key.clone(), planned.job.case.clone(), planned.job.label.clone());
        Ok(Done { planned, row: Some(row), complaint })
    }

    fn solve(
        &self,
        planned: &Planned,
        scratch: &Path,
        tours: &Path,
    ) -> Result<(Option<Row>, Finished)> {
        let log = scratch.join("row.csv");
        let mut command = Command::new(self.program);
        command
            .arg("solve")
            .args(&planned.job.arguments)
            .arg("--log")
            .arg(&log)
            .arg("-o")
            .arg(tours)
            .arg(&planned.path);
        // An external solver is outside the process group whose memory is watched here.
        if let Some(bytes) = self.memory {
            command.env(crate::external::memory::LIMIT_VARIABLE, bytes.to_string());
        }
        let finished = self.supervise(command, planned, scratch, |_| ())?;
        Ok((log::read(&log).ok().and_then(|mut rows| rows.pop()), finished))
    }

    /// What can be said of a run that gave no row of its own.
    fn blank_row(&self, planned: &Planned) -> Row {
        let given = |name| planned.job.option(name).map(str::to_owned);
        let options = Options {
            method: given("--method").unwrap_or_else(|| Options::default().method),
            encoding: given("--encoding"),
            solver: given("--solver"),
            seed: given("--seed").and_then(|seed| seed.parse().ok()).unwrap_or_default(),
            threads: given("--threads").and_then(|threads| threads.parse().ok()),
            ..Options::default()
        };
        let objective = if given("--objective").as_deref() == Some("minsum") {
            Objective::MinSum
        } else {
            Objective::MinMax
        };
        let blank = Row::blank(
            &file::stem(&planned.path),
            given("--salesmen").unwrap_or_default(),
            objective,
            &options,
        );
        Row { limit: planned.job.limit, ..blank }
    }
}
