//! A solver, a temporary folder for its files, and the meaning of how each call to it ended.

use std::ffi::OsString;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Duration;

use tempfile::TempDir;

use super::runner::{self, Finished, Limits, Stop};
use super::{Answer, AnswerParser, Assignment, Locations, Solver};
use crate::deadline::Deadline;
use crate::error::{Error, Fault, Result, printable};
use crate::file;

/// The time a solver gets to print its best model after SIGTERM.
const GRACE: Duration = Duration::from_millis(1200);

/// What runtimes say as they die for lack of memory.
const OUT_OF_MEMORY: [&str; 5] =
    ["bad_alloc", "memoryerror", "out of memory", "out-of-memory", "memory allocation of"];

/// How a solver that did not fail came to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Finished,
    TimeOut,
    MemoryOut,
}

/// The settings of one call.
pub struct Call<'a> {
    pub deadline: &'a Deadline,
    pub memory: Option<u64>,
    pub seed: u64,
    pub threads: usize,
    /// The number of variables in the formula.
    pub variables: usize,
    /// Added to the solver's own arguments.
    pub arguments: &'a [String],
}

pub struct Session {
    pub solver: Solver,
    pub version: String,
    pub peak_memory: u64,
    locations: Locations,
    scratch: TempDir,
}

impl Session {
    /// Fails, saying how to install it, if the solver is missing.
    pub fn open(solver: Solver, locations: Locations, deadline: &Deadline) -> Result<Self> {
        let scratch = file::scratch_folder()?;
        let version = solver.probe(&locations, scratch.path(), deadline)?;
        Ok(Self { solver, version, peak_memory: 0, locations, scratch })
    }

    /// Where the solver expects its formula.
    pub fn input(&self) -> PathBuf {
        self.scratch.path().join("formula").with_extension(self.solver.input().extension())
    }

    /// Runs the solver on [`Self::input`], passing each complete assignment to `accept` as it
    /// arrives. An error from `accept` stops the solver.
    pub fn solve(
        &mut self,
        call: &Call,
        mut accept: impl FnMut(Assignment) -> Result<()>,
    ) -> Result<(Answer, Ending)> {
        let name = self.solver.name.clone();
        let garbled = |fault: Fault| {
            let place = fault.line.map(|line| format!(", line {line}")).unwrap_or_default();
            Error::Garbled(format!(
                "cannot understand the output of {name}{place}: {}",
                fault.cause
            ))
        };
        let mut parser = AnswerParser::new(self.solver.dialect(), call.variables);
        let mut feed =
            |line: &[u8]| parser.feed(line).map_err(garbled)?.map_or(Ok(()), &mut accept);

        let output = self.scratch.path().join("answer");
        let in_file = self.solver.takes("output");
        // The answer to an earlier call must not pass for this one's.
        let _ = std::fs::remove_file(&output);
        let mut failure = Ok(());
        let finished = self.run(call, &output, |line| {
            if !in_file {
                failure = feed(line);
            }
            if failure.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        failure?;
        let exited = finished.status.code().is_some();
        if in_file && exited && output.exists() {
            let mut lines = file::Lines::new(file::open(&output)?);
            while let Some((_, line)) = lines.next_line().map_err(garbled)? {
                feed(line)?;
            }
        }
        let (answer, last) = parser.finish(exited).map_err(garbled)?;
        last.map_or(Ok(()), accept)?;
        Ok((answer, ending(&name, &finished, &answer)?))
    }

    fn run(
        &mut self,
        call: &Call,
        output: &std::path::Path,
        reader: impl FnMut(&[u8]) -> ControlFlow<()>,
    ) -> Result<Finished> {
        // A solver that watches the clock itself should stop, and answer, before it is stopped.
        let seconds = (call.deadline.remaining().as_secs_f64() * 0.95 - 0.2).max(0.01);
        let values: [(&str, OsString); 5] = [
            ("input", self.input().into()),
            ("output", output.into()),
            ("seconds", format!("{seconds:.2}").into()),
            ("seed", (call.seed % 1_000_000_000).to_string().into()),
            ("threads", call.threads.to_string().into()),
        ];
        let mut command = self.solver.command(&self.locations, self.scratch.path(), &values)?;
        command.args(call.arguments);
        let limits = Limits { deadline: call.deadline.clone(), memory: call.memory, grace: GRACE };
        let finished = runner::run(command, &limits, reader)
            .map_err(|error| Error::io(format_args!("cannot run {}", self.solver.name), error))?;
        self.peak_memory = self.peak_memory.max(finished.peak_memory);
        Ok(finished)
    }
}

/// Exit codes differ between solvers, so what a solver said counts for more than how it exited.
fn ending(name: &str, finished: &Finished, answer: &Answer) -> Result<Ending> {
    let stderr = finished.stderr.to_lowercase();
    let last_words = finished.stderr.lines().rfind(|line| !line.trim().is_empty());
    let last_words = last_words.map(|line| format!(": {}", printable(line))).unwrap_or_default();
    let proved = answer.is_proof();
    match (finished.stopped, answer.claim) {
        (Some(Stop::EndlessLine | Stop::Reader), _) => {
            Err(Error::Garbled(format!("{name} printed a line without end")))
        }
        (Some(_), _) if proved => Ok(Ending::Finished),
        (Some(Stop::Deadline), _) => Ok(Ending::TimeOut),
        (Some(Stop::Memory), _) => Ok(Ending::MemoryOut),
        _ if !proved && OUT_OF_MEMORY.iter().any(|sign| stderr.contains(sign)) => {
            Ok(Ending::MemoryOut)
        }
        (None, Some(_)) if finished.status.code().is_some() => Ok(Ending::Finished),
        (None, None) if matches!(finished.status.code(), Some(0 | 10 | 20 | 30)) => {
            Err(Error::Garbled(format!("{name} ended without an answer{last_words}")))
        }
        (None, _) => Err(Error::Crash(format!("{name} crashed ({}){last_words}", finished.status))),
    }
}
