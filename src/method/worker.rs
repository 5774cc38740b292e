//! Parts of a method that take turns on one thread.

use std::time::{Duration, Instant};

use super::Run;
use crate::deadline::Deadline;
use crate::error::Result;
use crate::problem::Cost;

/// The shortest turn. Turns grow with the time a worker has had, so that switching stays cheap.
const FIRST_TURN: Duration = Duration::from_millis(5);

/// The time that every worker gets whatever its weight, in which an easy proof is over.
const HEAD_START: Duration = Duration::from_millis(20);

/// Whether a worker has more to give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    Continuing,
    Exhausted,
}

pub trait Worker {
    /// Works for about the `turn`, and posts what it finds to the board.
    fn work(&mut self, turn: &Deadline) -> Result<Progress>;

    /// Its claim on time, relative to the others'.
    fn weight(&self) -> f64;
}

/// Gives each turn to the worker that is furthest behind its share, until `deadline`.
pub fn take_turns(workers: Vec<&mut dyn Worker>, deadline: &Deadline) -> Result<()> {
    let mut active: Vec<_> = workers.into_iter().map(|worker| (worker, Duration::ZERO)).collect();
    while !deadline.passed() {
        let served = |index: usize| {
            active[index].1.saturating_sub(HEAD_START).as_secs_f64() / active[index].0.weight()
        };
        let Some(index) = (0..active.len()).min_by(|&a, &b| served(a).total_cmp(&served(b))) else {
            break;
        };
        let (worker, spent) = &mut active[index];
        let started = Instant::now();
        let progress = worker.work(&deadline.within(FIRST_TURN + *spent / 4))?;
        *spent += started.elapsed();
        if progress == Progress::Exhausted {
            active.remove(index);
        }
    }
    Ok(())
}

/// The share of the best solution's cost that `bound` leaves unproven.
pub fn gap(run: &Run, bound: Cost) -> f64 {
    1.0 - bound as f64 / run.board.upper().max(1) as f64
}

/// A prover's weight beside a search's weight of 1. The effort of a proof grows exponentially with
/// the gap that is left, so a wide gap earns only enough time to show whether it narrows.
pub fn prover_weight(gap: f64) -> f64 {
    const HOPEFUL_GAP: f64 = 0.025;
    (HOPEFUL_GAP / gap.max(1e-9)).powi(3).clamp(0.02, 2.0)
}
