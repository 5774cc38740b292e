//! Work that can be paused, so that provers and the search can take turns on one thread.

use std::time::Duration;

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

    /// The time that it must have earned before a turn is of any use to it.
    fn entry_cost(&self) -> Duration {
        Duration::ZERO
    }

    /// Whether there is anything for it to do now. Another thread may hold all of a shared proof.
    fn is_ready(&self) -> bool {
        true
    }
}

/// Waits a moment for another thread to share some of its work.
pub fn wait_for_work() {
    std::thread::sleep(Duration::from_micros(200));
}

/// One worker, and once that is exhausted another.
pub struct Then<A, B> {
    pub first: Option<A>,
    pub second: Option<B>,
}

impl<A: Worker, B: Worker> Then<A, B> {
    fn current(&self) -> Option<&dyn Worker> {
        self.first.as_ref().map(|it| it as &dyn Worker).or(self.second.as_ref().map(|it| it as _))
    }
}

impl<A: Worker, B: Worker> Worker for Then<A, B> {
    fn work(&mut self, turn: &Deadline) -> Result<Turn> {
        let Some(first) = &mut self.first else {
            return self.second.as_mut().map_or(Ok(Turn::Exhausted), |it| it.work(turn));
        };
        if first.work(turn)? == Turn::Exhausted {
            self.first = None;
        }
        Ok(Turn::Paused)
    }

    fn weight(&self) -> f64 {
        self.current().map_or(1.0, Worker::weight)
    }

    fn entry_cost(&self) -> Duration {
        self.current().map_or(Duration::ZERO, Worker::entry_cost)
    }

    fn is_ready(&self) -> bool {
        self.current().is_none_or(Worker::is_ready)
    }
}

/// A prover's weight. The effort of a proof grows exponentially with the gap that is left, so a
/// wide gap earns only enough time to show whether it narrows.
pub fn prover_weight(gap: f64) -> f64 {
    const HOPEFUL_GAP: f64 = 0.025;
    (HOPEFUL_GAP / gap.max(1e-9)).powi(3).clamp(LEAST_WEIGHT, 2.0)
}

pub const LEAST_WEIGHT: f64 = 0.02;

/// What is left of a prover's weight if its `own` gap is much wider than the `best` of all.
pub fn lag_factor(own: f64, best: f64) -> f64 {
    const EVEN: f64 = 1.5;
    (EVEN * best / own.max(1e-9)).powi(2).min(1.0)
}

/// Until there is a solution no gap can be measured, and there may be none to find.
pub const WEIGHT_WITHOUT_SOLUTION: f64 = 0.3;
