//! Work that can be paused, so that provers and the search can take turns on one thread.

use crate::deadline::Deadline;
use crate::error::Result;

/// How a worker's turn ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    Paused,
    /// It has nothing more to give.
    Exhausted,
}

pub trait Worker {
    /// Works for about the `turn`, and posts what it finds.
    fn work(&mut self, turn: &Deadline) -> Result<Turn>;

    /// Its claim on time, relative to the others'. A search that is making progress claims 1.
    fn weight(&self) -> f64;
}

/// A prover's weight. The effort of a proof grows exponentially with the gap that is left, so a
/// wide gap earns only enough time to show whether it narrows.
pub fn prover_weight(gap: f64) -> f64 {
    const HOPEFUL_GAP: f64 = 0.025;
    (HOPEFUL_GAP / gap.max(1e-9)).powi(3).clamp(0.02, 2.0)
}

/// Until there is a solution no gap can be measured, and there may be none to find.
pub const WEIGHT_WITHOUT_SOLUTION: f64 = 0.3;
