//! The ways to solve a problem, all behind [`Method`], and [`solve`] in front of them.

mod board;
pub mod by_hand;
mod delegate;
mod formulated;
mod options;
mod outcome;

use std::time::Instant;

use itertools::Itertools;

pub use board::{Board, Observer};
pub use options::Options;
pub use outcome::{Ending, Outcome, Statistics, Status};

use crate::deadline::Deadline;
use crate::error::{Error, Result, quote};
use crate::problem::{Problem, Solution};

const METHODS: [&dyn Method; 3] = [&formulated::MAXSAT, &formulated::MIP, &formulated::CP];

trait Method: Sync {
    fn name(&self) -> &'static str;

    /// The optional settings that it honours, by their names on the command line.
    fn settings(&self) -> &'static [&'static str];

    /// Refuses a problem that it cannot solve as stated.
    fn check(&self, problem: &Problem, options: &Options) -> Result<()>;

    /// Posts solutions and bounds to the run's board until it is done or the deadline passes.
    fn run(&self, run: &Run) -> Result<()>;
}

/// What a method works with.
struct Run<'a> {
    problem: &'a Problem,
    options: &'a Options,
    board: &'a Board<'a>,
    deadline: Deadline,
}

pub fn names() -> impl Iterator<Item = &'static str> {
    METHODS.iter().map(|method| method.name())
}

/// Finds the best tours that the chosen method can within the time limit.
pub fn solve(problem: &Problem, options: &Options) -> Result<Outcome> {
    let (outcome, result) = attempt(problem, options, Instant::now(), &|_, _| ())?;
    result.map(|()| outcome)
}

/// [`solve`], with the clock running since `started`. A method that fails on its way still has an
/// outcome, which is returned beside its error.
pub fn attempt(
    problem: &Problem,
    options: &Options,
    started: Instant,
    observer: Observer,
) -> Result<(Outcome, Result<()>)> {
    let method = choose(problem, options)?;
    let board = Board::new(problem, started, observer);
    let deadline = Deadline::since(started, options.time_limit).or_when(options.interrupt.clone());
    if let Some(initial) = &options.initial {
        // It may have been validated for another problem.
        board.offer(Solution::new(problem, initial.routes().to_vec())?, "initial");
    }
    let run = Run { problem, options, board: &board, deadline };
    let result = match problem.miscount() {
        Some(cause) => Ok(board.refute(cause, "counting")),
        None => method.run(&run),
    };
    let result = board.check().and(result);
    let settled = board.is_settled();
    board.record(|statistics| match &result {
        Err(error) => statistics.ending = Ending::after(error),
        Ok(()) if run.deadline.interrupted() && !settled => statistics.ending = Ending::Interrupted,
        Ok(()) if run.deadline.passed() && !settled => statistics.ending = Ending::TimeOut,
        Ok(()) => {}
    });
    Ok((board.into_outcome(method.name()), result))
}

fn choose(problem: &Problem, options: &Options) -> Result<&'static dyn Method> {
    let method =
        METHODS.into_iter().find(|method| method.name() == options.method).ok_or_else(|| {
            let (name, known) = (quote(&options.method), names().join(", "));
            Error::usage(format_args!("unknown method {name}; there are {known}"))
        })?;
    if let Some(setting) = options.given().find(|setting| !method.settings().contains(setting)) {
        let takers = METHODS.iter().filter(|other| other.settings().contains(&setting));
        let (name, takers) = (method.name(), takers.map(|other| other.name()).join(", "));
        return Err(Error::usage(format_args!(
            "the method `{name}` has no use for `--{setting}`, which is for: {takers}"
        )));
    }
    method.check(problem, options)?;
    Ok(method)
}
