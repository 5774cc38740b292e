//! The ways to solve a problem, all behind [`Method`], and [`solve`] in front of them.

mod auto;
mod board;
mod bounds;
pub mod by_hand;
mod certificate;
mod delegate;
mod formulated;
mod options;
mod outcome;
pub mod partition;
pub mod post_improve;
mod savings;
mod search;
mod tree;
mod worker;

use std::time::{Duration, Instant};

use itertools::Itertools;

pub use board::{Board, Observer};
pub use certificate::Certificate;
pub use options::Options;
pub use outcome::{Ending, Outcome, Statistics, Status};

use crate::deadline::Deadline;
use crate::error::{Error, Result, quote};
use crate::problem::{Objective, Problem, Solution};
use crate::search::Search;

const METHODS: [&dyn Method; 8] = [
    &auto::Auto,
    &search::LocalSearch,
    &partition::PartitionMethod,
    &formulated::MAXSAT,
    &post_improve::PostImprove,
    &formulated::MIP,
    &formulated::CP,
    &savings::Savings,
];

trait Method: Sync {
    fn name(&self) -> &'static str;

    /// The optional settings that it honours, by their names on the command line.
    fn settings(&self) -> &'static [&'static str];

    /// Refuses a problem that it cannot solve as stated.
    fn check(&self, problem: &Problem, options: &Options) -> Result<()>;

    /// Posts solutions and bounds to the run's board until it is done or the deadline passes.
    fn run(&self, run: &Run) -> Result<()>;

    /// Whether it does without the round-trip and forest bounds.
    fn leaves_bounds_to_others(&self) -> bool {
        false
    }
}

/// What a method works with.
pub struct Run<'a> {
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
        Some(cause) => {
            board.refute(cause, "counting");
            Ok(())
        }
        None => method.run(&run),
    };
    let result = board.check().and(result);
    let settled = board.is_settled();
    board.record(|statistics| match &result {
        Err(error) => statistics.ending = Ending::after(error),
        Ok(()) if run.deadline.interrupted() && !settled => statistics.ending = Ending::Interrupted,
        Ok(()) if run.deadline.remaining() <= options.time_limit / 20 && !settled => {
            statistics.ending = Ending::TimeOut
        }
        Ok(()) => {}
    });
    if result.is_ok() && !settled && method.leaves_bounds_to_others() {
        add_bounds(&run);
    }
    Ok((board.into_outcome(method.name()), result))
}

/// Gives a min-max result its general lower bounds. This comes after a published method has run,
/// so that it runs as published and is not stopped by a bound that it does not have.
fn add_bounds(run: &Run) {
    const TIME: Duration = Duration::from_millis(200);
    if run.problem.objective() == Objective::MinMax {
        let deadline = Deadline::after(TIME);
        bounds::post_round_trip(run, &deadline);
        bounds::post_total(run, &Search::new(run.problem, &deadline), &deadline);
    }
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
            "the method `{name}` has no use for the option `{}`, which is for: {takers}",
            setting.replace('-', "_")
        )));
    }
    method.check(problem, options)?;
    Ok(method)
}
