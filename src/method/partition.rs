//! `partition`: a SAT solver decides who visits which city, and learns lazily which cities cannot
//! share a salesman.

use super::opening::{self, SIDE_SHARE};
use super::options::Setting;
use super::run::{Procedure, Run};
use super::schedule::HEAD_START;
use super::search::Searcher;
use crate::encoding::partition::FEATURES;
use crate::error::Result;
use crate::proof::partition::{Commons, PartitionProver};
use crate::proof::{Groundwork, Worker};

pub(super) const PROCEDURE: Procedure = Procedure {
    settings: &[Setting::Initial, Setting::Certificate, Setting::Checkpoint, Setting::Finish],
    features: FEATURES,
    check: |_, _| Ok(()),
    run,
    is_published: false,
};

fn run(run: &Run) -> Result<()> {
    let Some(prepared) = opening::prepare(run) else { return Ok(()) };
    let mut searcher = Searcher::start(run, &prepared);
    searcher.open();
    let ground = Groundwork::new(run.problem, &searcher.deadline);
    let commons = Commons::new(run.board, run.options.thread_count());
    searcher.on_all_threads(|searcher| {
        let mut prover = PartitionProver::new(run.board, &ground, &commons, searcher.thread);
        if searcher.thread == 0 {
            // An easy proof is over before the forest bound would be ready.
            prover.work(&searcher.deadline.within(HEAD_START))?;
            searcher.forest(&ground, SIDE_SHARE).run();
        }
        searcher.follow(&mut prover)
    })?;
    searcher.finish();
    Ok(())
}
