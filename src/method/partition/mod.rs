//! `partition`: a SAT solver decides who visits which city, and learns lazily which cities cannot
//! share a salesman.

mod probing;
mod prover;

pub use prover::Prover;

use super::search::{SIDE_SHARE, Searcher};
use super::worker::{Progress, Worker};
use super::{Method, Options, Run, bounds};
use crate::deadline::{Deadline, OutOfTime};
use crate::encoding::partition::{Lessons, NAME};
use crate::error::{Error, Result};
use crate::problem::{Cost, Objective, Problem};
use crate::proof::partition::decider::{Decider, Decision, Metric};
use crate::search::Search;

pub struct PartitionMethod;

impl Method for PartitionMethod {
    fn name(&self) -> &'static str {
        NAME
    }

    fn settings(&self) -> &'static [&'static str] {
        &["initial", "certificate"]
    }

    fn check(&self, problem: &Problem, _: &Options) -> Result<()> {
        problem.require_objective(Objective::MinMax, NAME)
    }

    fn run(&self, run: &Run) -> Result<()> {
        const TURN: std::time::Duration = std::time::Duration::from_millis(20);
        let search = Search::new(run.problem, &run.deadline);
        let mut searcher = Searcher::start(run, &search);
        open(run, &search, &mut searcher);
        let deadline = searcher.deadline.clone();
        let (mut prover, started) = (Prover::new(run, 0.5), std::time::Instant::now());
        while !deadline.passed() {
            let upper = run.board.upper();
            if prover.work(&deadline.within(TURN + started.elapsed() / 16))? == Progress::Exhausted
            {
                break;
            }
            // The solver's tours are merely within its bound; tidying them lowers it in strides.
            if run.board.upper() < upper {
                searcher.tidy();
            }
        }
        searcher.finish();
        Ok(())
    }
}

/// The opening of an exact method: a quick solution and the bounds that need no search. Returns
/// the forest bound, unless a certificate is wanted, for which only conflicts may prove anything.
pub fn open(run: &Run, search: &Search, searcher: &mut Searcher) -> Option<Cost> {
    let bounded = !run.options.certificate;
    if bounded {
        bounds::post_round_trip(run, &run.deadline.share(5.0 * SIDE_SHARE));
    }
    searcher.tidy();
    let deadline = run.deadline.share(SIDE_SHARE);
    (bounded && !run.board.is_settled()).then(|| bounds::post_total(run, search, &deadline))
}

/// Decides whether every tour can be at most `bound`, and returns the formula that this took, with
/// whether it is unsatisfiable.
pub fn lessons(problem: &Problem, bound: Cost, deadline: &Deadline) -> Result<(Lessons, bool)> {
    problem.require_objective(Objective::MinMax, NAME)?;
    let decide = || {
        let Some(metric) = Metric::of(problem, deadline)? else { return Ok(None) };
        let mut decider = Decider::new(problem, &metric, bound, true, deadline)?;
        Ok(match decider.decide(deadline)? {
            Decision::GaveWay => None,
            decision => Some((decider.lessons(), matches!(decision, Decision::Refuted))),
        })
    };
    match decide() {
        Ok(Some(decided)) => Ok(decided),
        Ok(None) => {
            Err(Error::TooLarge("the problem is too large for the partition encoding".into()))
        }
        Err(OutOfTime) => {
            Err(Error::Crash("the bound was not decided within the time limit".into()))
        }
    }
}
