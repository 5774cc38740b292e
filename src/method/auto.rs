//! `auto`: search and proof side by side, sharing solutions and bounds through the board.

use super::partition::{self, Prover};
use super::search::{SIDE_SHARE, Searcher};
use super::tree::TreeProver;
use super::worker::{Worker, take_turns};
use super::{Method, Options, Run};
use crate::error::Result;
use crate::problem::{Objective, Problem};
use crate::search::Search;

pub struct Auto;

impl Method for Auto {
    fn name(&self) -> &'static str {
        "auto"
    }

    fn settings(&self) -> &'static [&'static str] {
        &["initial", "certificate"]
    }

    fn check(&self, problem: &Problem, options: &Options) -> Result<()> {
        if options.certificate {
            problem.require_objective(Objective::MinMax, "certificate")
        } else {
            Ok(())
        }
    }

    fn run(&self, run: &Run) -> Result<()> {
        let search = Search::new(run.problem, &run.deadline);
        let mut searcher = Searcher::start(run, &search);
        searcher.beside_others(|searcher, deadline| {
            let forest = partition::open(run, &search, searcher);
            let mut tree = forest.map(|bound| TreeProver::new(run, bound));
            // Its shortest paths may take time from the search only if the search has plenty.
            let mut prover = (run.problem.objective() == Objective::MinMax)
                .then(|| Prover::new(run, if run.options.certificate { 1.0 } else { SIDE_SHARE }));
            let mut workers: Vec<&mut dyn Worker> = Vec::new();
            workers.extend(prover.as_mut().map(|prover| prover as &mut dyn Worker));
            workers.extend(tree.as_mut().map(|tree| tree as &mut dyn Worker));
            workers.push(searcher);
            take_turns(workers, deadline)
        })?;
        searcher.finish();
        Ok(())
    }
}
