//! `auto`: search and proof side by side, sharing solutions and bounds through the board.

use std::time::Duration;

use super::opening::{self, FOREST_SHARE};
use super::options::{Options, Setting};
use super::run::{Procedure, Run};
use super::schedule::Scheduler;
use super::search::Searcher;
use crate::deadline::Deadline;
use crate::encoding::partition;
use crate::error::Result;
use crate::problem::{Feature, Objective, Problem};
use crate::proof::cuts::{CutsProver, Workshop};
use crate::proof::partition::PartitionProver;
use crate::proof::{Groundwork, Then, Worker, subsets};

pub(super) const PROCEDURE: Procedure = Procedure {
    settings: &[Setting::Initial, Setting::Certificate, Setting::Finish],
    features: Feature::ALL,
    check,
    run,
    is_published: false,
};

/// The time that the search leaves at the end, if a prover could do something with it.
const LAST_CHANCE: Duration = Duration::from_millis(500);

fn check(problem: &Problem, options: &Options) -> Result<()> {
    match options.certificate {
        true => problem.require_support(("certificate", partition::FEATURES), std::iter::empty()),
        false => Ok(()),
    }
}

fn run(run: &Run) -> Result<()> {
    let Some(prepared) = opening::prepare(run) else { return Ok(()) };
    let mut searcher = Searcher::start(run, &prepared);
    searcher.beside_others(|searcher, deadline| {
        searcher.open();
        if deadline.passed() { Ok(()) } else { prove(run, searcher, deadline) }
    })?;
    searcher.finish();
    Ok(())
}

fn prove(run: &Run, searcher: &mut Searcher, deadline: &Deadline) -> Result<()> {
    let Run { problem, board, options, .. } = *run;
    let has_fleet = problem.is_mixed() || problem.has_resource_limits();
    let (ground, workshop) = (Groundwork::new(problem, deadline), Workshop::default());
    let mut partition = (problem.objective() == Objective::MinMax || has_fleet)
        .then(|| PartitionProver::new(board, &ground, options.certificate));
    let mut by_total = Then { first: None, second: None };
    if !options.certificate {
        by_total.first = Some(searcher.forest(&ground, FOREST_SHARE).with_tours());
        by_total.second = CutsProver::new(board, &ground, &workshop, options.seed);
    }
    if let Some(mut forest) = by_total.first.take_if(|_| !searcher.has_time_to_race()) {
        forest.run();
    }
    if partition.as_ref().is_some_and(|it| it.entry_cost() < LAST_CHANCE / 10)
        || by_total.second.as_ref().is_some_and(|it| it.entry_cost() < LAST_CHANCE)
    {
        searcher.for_provers = LAST_CHANCE;
    }
    let mut scheduler = Scheduler::default();
    partition.iter_mut().for_each(|worker| scheduler.add(worker));
    scheduler.add(&mut by_total);
    scheduler.add(searcher);
    // The recursion over subsets cannot be paused, so the others first get as long as it takes.
    if let Some(duration) = subsets::duration(problem).filter(|_| has_fleet && !options.certificate)
        && duration < deadline.remaining()
    {
        scheduler.run(&deadline.within(duration).share(0.5))?;
        if !deadline.passed() {
            subsets::prove(board, deadline)?;
        }
    }
    scheduler.run(deadline)
}
