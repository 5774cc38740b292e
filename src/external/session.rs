//! A solver, a temporary folder for its files, and the meaning of how each call to it ended.

use std::ffi::OsString;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use tempfile::TempDir;

use super::runner::{self, Finished, Limits, Stop};
use super::{Answer, AnswerParser, Assignment, Dialect, Locations, Solver};
use crate::deadline::Deadline;
use crate::error::{Error, Fault, Result, printable};
use crate::file;

/// The time a solver gets to print its best model after SIGTERM.
const GRACE: Duration = Duration::from_millis(1200);

/// What runtimes say as they die for lack of memory.
const OUT_OF_MEMORY: [&str; 5] =
    ["bad_alloc", "memoryerror", "out of memory", "out-of-memory", "memory allocation of"];

/// The exit codes of the SAT competition and the MaxSAT Evaluation. Any other reports an error.
const REGULAR_EXITS: [i32; 4] = [0, 10, 20, 30];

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
        let (mut failure, mut printed) = (Ok(()), LastWords::default());
        let (allowed, started) = (allowance(call.deadline), Instant::now());
        let finished = self.run(call, allowed, &output, |line| {
            printed.hear(line);
            if !in_file {
                failure = feed(line);
            }
            if failure.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        let share_used = started.elapsed().div_duration_f64(allowed);
        failure?;
        let exited = finished.status.code().is_some();
        if in_file && exited && output.exists() {
            let mut lines = file::Lines::new(file::open(&output)?);
            while let Some((_, line)) = lines.next_line().map_err(garbled)? {
                feed(line)?;
            }
        }
        let (mut answer, last) = parser.finish(exited).map_err(garbled)?;
        last.map_or(Ok(()), accept)?;
        let ending = ending(&self.solver, &finished, &answer, printed)?;
        if ending != Ending::Finished || self.may_have_timed_out(&answer, share_used) {
            answer.withdraw_proof();
        }
        Ok((answer, ending))
    }

    /// Whether the solver's own clock may have cut its search short, given the share of its time
    /// that the call took. A search that was cut short can look like one that found nothing.
    fn may_have_timed_out(&self, answer: &Answer, share_used: f64) -> bool {
        // CBC counts the time of its preprocessing twice, and so can stop as early as half-way.
        let safe_share = if answer.may_be_time_out { 0.5 } else { 1.0 };
        self.solver.takes("seconds") && share_used >= safe_share
    }

    fn run(
        &mut self,
        call: &Call,
        allowed: Duration,
        output: &std::path::Path,
        reader: impl FnMut(&[u8]) -> ControlFlow<()>,
    ) -> Result<Finished> {
        let values: [(&str, OsString); 5] = [
            ("input", self.input().into()),
            ("output", output.into()),
            ("seconds", format!("{:.2}", allowed.as_secs_f64()).into()),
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

/// The time limit that a solver is told, in whole hundredths of a second. One that watches the
/// clock itself should stop, and answer, before it is stopped.
fn allowance(deadline: &Deadline) -> Duration {
    let seconds = deadline.remaining().as_secs_f64() * 0.95 - 0.2;
    Duration::from_millis(10 * (seconds * 100.0).max(1.0) as u64)
}

/// The line of a stream that best explains a failure: the last to speak of an error, or the last.
#[derive(Default)]
struct LastWords {
    line: Vec<u8>,
    is_error: bool,
}

impl LastWords {
    /// A line that is a model can run to gigabytes.
    const LONGEST: usize = 300;

    fn hear(&mut self, line: &[u8]) {
        let line = line[..line.len().min(Self::LONGEST)].trim_ascii();
        let is_error = line.windows(5).any(|word| word.eq_ignore_ascii_case(b"error"));
        if !line.is_empty() && (is_error || !self.is_error) {
            line.clone_into(&mut self.line);
            self.is_error = is_error;
        }
    }

    /// The end of a message, after a colon; empty if nothing was said.
    fn as_suffix(&self) -> String {
        match String::from_utf8_lossy(&self.line) {
            line if line.is_empty() => String::new(),
            line => format!(": {}", printable(&line)),
        }
    }
}

/// `printed` is from standard output, which explains a failure if standard error does not.
fn ending(
    solver: &Solver,
    finished: &Finished,
    answer: &Answer,
    printed: LastWords,
) -> Result<Ending> {
    let name = &solver.name;
    match finished.stopped {
        Some(Stop::EndlessLine | Stop::Reader) => {
            return Err(Error::Garbled(format!("{name} printed a line without end")));
        }
        Some(Stop::Deadline) => return Ok(Ending::TimeOut),
        Some(Stop::Memory) => return Ok(Ending::MemoryOut),
        None => {}
    }
    let regular = finished.status.code().is_some_and(|code| REGULAR_EXITS.contains(&code));
    let stderr = finished.stderr.to_lowercase();
    if !(regular && answer.is_proof()) && OUT_OF_MEMORY.iter().any(|sign| stderr.contains(sign)) {
        return Ok(Ending::MemoryOut);
    }
    let mut complaint = LastWords::default();
    for line in finished.stderr.lines() {
        complaint.hear(line.as_bytes());
    }
    let words = if complaint.line.is_empty() { printed } else { complaint }.as_suffix();
    if !regular {
        return Err(Error::Crash(format!("{name} crashed ({}){words}", finished.status)));
    }
    // Under the competitions' rules, a solver that has nothing to report need not say so.
    let may_be_silent = matches!(solver.dialect(), Dialect::Competition | Dialect::Values);
    if answer.recognised || may_be_silent && words.is_empty() {
        return Ok(Ending::Finished);
    }
    Err(Error::Garbled(format!("{name} ended without an answer{words}")))
}
