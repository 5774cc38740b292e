//! `auto`: search and proof side by side, sharing solutions and bounds through the board.

use super::opening::{self, SIDE_SHARE};
use super::options::{Options, Setting};
use super::run::{Procedure, Run};
use super::schedule::Scheduler;
use super::search::Searcher;
use crate::deadline::Deadline;
use crate::encoding::partition;
use crate::error::Result;
use crate::problem::{Cost, Feature, Objective, Problem};
use crate::proof::partition::PartitionProver;
use crate::proof::subsets;
use crate::proof::tree::TreeProver;

pub(super) const PROCEDURE: Procedure = Procedure {
    settings: &[Setting::Initial, Setting::Certificate, Setting::Finish],
    features: Feature::ALL,
    check,
    run,
    is_published: false,
};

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
        let forest = searcher.open();
        prove(run, searcher, forest, deadline)
    })?;
    searcher.finish();
    Ok(())
}

/// `forest` is the bound on the total, unless only the partition method's proofs count.
fn prove(
    run: &Run,
    searcher: &mut Searcher,
    forest: Option<Cost>,
    deadline: &Deadline,
) -> Result<()> {
    let Run { problem, board, options, .. } = *run;
    let has_fleet = problem.is_mixed() || problem.has_resource_limits();
    // Its shortest paths may take time from the search only if the search has plenty.
    let setup_share = if options.certificate { 1.0 } else { SIDE_SHARE };
    let mut partition = (problem.objective() == Objective::MinMax || has_fleet)
        .then(|| PartitionProver::new(board, &run.deadline, setup_share, options.certificate));
    let mut tree = forest.and_then(|bound| TreeProver::new(board, bound));
    let mut scheduler = Scheduler::default();
    partition.iter_mut().for_each(|worker| scheduler.add(worker));
    tree.iter_mut().for_each(|worker| scheduler.add(worker));
    scheduler.add(searcher);
    // The recursion over subsets cannot be paused, so the others first get as long as it takes.
    if let Some(duration) = subsets::duration(problem).filter(|_| has_fleet && forest.is_some())
        && duration < deadline.remaining()
    {
        scheduler.run(&deadline.within(duration).share(0.5))?;
        if !deadline.passed() {
            subsets::prove(board, deadline)?;
        }
    }
    scheduler.run(deadline)
}
