//! `partition`: a SAT solver decides who visits which city, and learns lazily which cities cannot
//! share a salesman.

use std::time::{Duration, Instant};

use super::opening;
use super::options::Setting;
use super::run::{Procedure, Run};
use super::search::Searcher;
use crate::encoding::partition::FEATURES;
use crate::error::Result;
use crate::proof::partition::PartitionProver;
use crate::proof::{Blackboard, Turn, Worker};

pub(super) const PROCEDURE: Procedure = Procedure {
    settings: &[Setting::Initial, Setting::Certificate, Setting::Finish],
    features: FEATURES,
    check: |_, _| Ok(()),
    run,
    is_published: false,
};

fn run(run: &Run) -> Result<()> {
    const TURN: Duration = Duration::from_millis(20);
    let Some(prepared) = opening::prepare(run) else { return Ok(()) };
    let mut searcher = Searcher::start(run, &prepared);
    searcher.open();
    let (deadline, started) = (searcher.deadline.clone(), Instant::now());
    let mut prover = PartitionProver::new(run.board, &run.deadline, 0.5, run.options.certificate);
    while !deadline.passed() {
        let upper = run.board.upper();
        if prover.work(&deadline.within(TURN + started.elapsed() / 16))? == Turn::Exhausted {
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
