//! What the provers of one run share, apart from tours and bounds.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::bounds::far::Sweep;
use super::skipping::Skipping;
use crate::deadline::Deadline;
use crate::problem::{Objective, Pooled, Problem, UNLIMITED};

/// The share of the time for each part of it.
const SHARE: f64 = 0.03;

pub struct Groundwork<'a> {
    pub pooled: Pooled<'a>,
    /// When the run ends.
    pub deadline: Deadline,
    /// Whether the provers go straight for the optimum, as they must if their work is to be cut
    /// into parts. Otherwise they raise the bound step by step.
    pub aims_at_optimum: bool,
    skipping: OnceLock<Option<Skipping>>,
    far: Mutex<Option<Arc<Sweep>>>,
    conflicts: Mutex<Vec<Vec<usize>>>,
}

impl<'a> Groundwork<'a> {
    pub fn new(problem: &'a Problem, deadline: &Deadline) -> Self {
        let (skipping, far, conflicts) = Default::default();
        Self {
            pooled: Pooled::new(problem, &deadline.share(SHARE)),
            deadline: deadline.clone(),
            aims_at_optimum: false,
            skipping,
            far,
            conflicts,
        }
    }

    /// `None` if the length of a single tour is not limited, or the costs would take too long.
    pub fn skipping(&self) -> Option<&Skipping> {
        let pooled = &self.pooled;
        let is_limited =
            pooled.problem.objective() == Objective::MinMax || pooled.max_cost < UNLIMITED;
        let find = || Skipping::new(pooled, &self.deadline.share(SHARE));
        self.skipping.get_or_init(|| (is_limited && *pooled.tours.end() > 1).then(find)?).as_ref()
    }

    /// The best multipliers of the Lagrangian bound so far.
    pub fn far(&self) -> Option<Arc<Sweep>> {
        self.far.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn keep_far(&self, sweep: Sweep) {
        *self.far.lock().unwrap_or_else(PoisonError::into_inner) = Some(Arc::new(sweep));
    }

    /// Replaces the sets of cities that the partition method has lately found too much for one
    /// tour, and returns the last ones unless they were taken.
    pub fn swap_conflicts(&self, newer: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
        std::mem::replace(&mut self.conflicts.lock().unwrap_or_else(PoisonError::into_inner), newer)
    }
}
