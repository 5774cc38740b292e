//! `search`: rounds of annealing on every thread.

mod finish;
mod params;
mod race;
mod searcher;

pub(super) use searcher::Searcher;

use super::opening::{self, SIDE_SHARE};
use super::options::Setting;
use super::run::{Procedure, Run};
use super::schedule::Scheduler;
use crate::error::Result;
use crate::problem::Feature;
use crate::proof::Groundwork;

pub(super) const PROCEDURE: Procedure = Procedure {
    settings: &[Setting::Iterations, Setting::Initial, Setting::Finish],
    features: Feature::ALL,
    check: |_, _| Ok(()),
    run,
    is_published: false,
};

fn run(run: &Run) -> Result<()> {
    let Some(prepared) = opening::prepare(run) else { return Ok(()) };
    let mut searcher = Searcher::start(run, &prepared);
    opening::post_round_trip(run);
    searcher.forest(&Groundwork::new(run.problem, &searcher.deadline), SIDE_SHARE).run();
    match run.options.iterations {
        Some(steps) => searcher.count_steps(steps),
        None => searcher.on_all_threads(|searcher| {
            let (mut scheduler, deadline) = (Scheduler::default(), searcher.deadline.clone());
            scheduler.add(searcher);
            scheduler.run(&deadline)
        })?,
    }
    searcher.finish();
    Ok(())
}
