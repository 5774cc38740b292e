//! `search`: rounds of annealing on every thread.

mod race;
mod searcher;

pub use searcher::Searcher;

use super::worker::take_turns;
use super::{Method, Options, Run, bounds};
use crate::error::Result;
use crate::problem::Problem;
use crate::search::Search;

const NAME: &str = "search";

/// The share of the time for each side task: a bound, a quick tidying, or the final shortening.
pub const SIDE_SHARE: f64 = 0.02;

pub struct LocalSearch;

impl Method for LocalSearch {
    fn name(&self) -> &'static str {
        NAME
    }

    fn settings(&self) -> &'static [&'static str] {
        &["iterations", "initial"]
    }

    fn check(&self, _: &Problem, _: &Options) -> Result<()> {
        Ok(())
    }

    fn run(&self, run: &Run) -> Result<()> {
        let search = Search::new(run.problem, &run.deadline);
        let mut searcher = Searcher::start(run, &search);
        bounds::post_round_trip(run, &run.deadline.share(5.0 * SIDE_SHARE));
        bounds::post_total(run, &search, &run.deadline.share(SIDE_SHARE));
        match run.options.iterations {
            Some(steps) => searcher.count_steps(steps),
            None => {
                searcher.beside_others(|searcher, deadline| take_turns(vec![searcher], deadline))?
            }
        }
        searcher.finish();
        Ok(())
    }
}
