//! The ways to solve a problem, all behind [`Method`], and [`solve`] in front of them.

mod auto;
mod board;
mod bounds;
pub mod by_hand;
mod options;
mod outcome;
pub mod papers;
pub mod partition;
mod search;
mod tree;
mod worker;

use std::time::{Duration, Instant};

use itertools::Itertools;

pub use crate::problem::Status;
pub use board::{Board, Observer};
pub use options::Options;
pub use outcome::{Ending, Outcome, Statistics};

use self::papers::{formulated, post_improve, savings};
use crate::certificate::Certificate;
use crate::deadline::Deadline;
use crate::encoding::partition::Lessons;
use crate::error::{Error, Result, quote};
use crate::problem::{Objective, Problem};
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
    let deadline = Deadline::since(started, options.time_limit).or_when(options.interrupt.clone());
    let (mut problem, mut earlier) = (problem.clone(), None);
    // Each pass but the last ends at a solution that shows its precision to be too coarse.
    loop {
        let board = Board::new(&problem, started, observer);
        match (earlier.take(), &options.initial) {
            (Some(earlier), _) => board.resume(earlier)?,
            // It may have been validated for another problem.
            (None, Some(initial)) => board.offer_routes(initial.routes().to_vec(), "initial")?,
            (None, None) => {}
        }
        let pass = deadline.clone().or_when(board.too_coarse_flag());
        let run = Run { problem: &problem, options, board: &board, deadline: pass };
        let result = run_pass(method, &run);
        if let Some(finer) = board.finer_problem().filter(|_| result.is_ok() && !deadline.passed())
        {
            (earlier, problem) = (Some(board.into_progress()), finer);
            continue;
        }
        let settled = board.is_settled();
        board.record(|statistics| match &result {
            Err(error) => statistics.ending = Ending::after(error),
            Ok(()) if settled => {}
            Ok(()) if deadline.interrupted() => statistics.ending = Ending::Interrupted,
            Ok(()) if deadline.remaining() <= options.time_limit / 20 => {
                statistics.ending = Ending::TimeOut
            }
            Ok(()) => {}
        });
        if result.is_ok() && !settled && method.leaves_bounds_to_others() {
            add_bounds(&run);
        }
        if options.certificate
            && board.upper() == 0
            && problem.node_count() <= Certificate::MAX_NODES
        {
            // A value of 0 is optimal because no length is negative.
            let trivial =
                Lessons { bound: -1, cities: problem.cities().collect(), conflicts: Vec::new() };
            board.record(|statistics| statistics.lessons = Some(trivial));
        }
        return Ok((board.into_outcome(method.name()), result));
    }
}

fn run_pass(method: &dyn Method, run: &Run) -> Result<()> {
    let result = match run.problem.miscount() {
        Some(cause) => {
            run.board.refute(cause, "counting");
            Ok(())
        }
        None => method.run(run),
    };
    run.board.check().and(result)
}

/// The problem at a precision that suits the arcs that can matter, for a formula that is written
/// once and for all. A short search, the same on every run, shows which arcs those are.
pub fn at_fitting_precision(problem: &Problem) -> Result<Problem> {
    const STEPS_PER_NODE: u64 = 200;
    if problem.too_coarse_below() == 0.0 {
        return Ok(problem.clone());
    }
    let options = Options {
        method: "search".to_owned(),
        iterations: Some(STEPS_PER_NODE * problem.node_count() as u64),
        threads: Some(1),
        time_limit: Duration::MAX,
        ..Options::default()
    };
    let resolution = solve(problem, &options)?.precision.resolution();
    Ok(problem.with_resolution(resolution).unwrap_or_else(|| problem.clone()))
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
