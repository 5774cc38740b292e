//! The sharing of one thread's time among workers.

use std::time::{Duration, Instant};

use itertools::Itertools;

use crate::deadline::Deadline;
use crate::error::Result;
use crate::proof::{Turn, Worker};

/// The shortest turn. Turns grow with the time a worker has had, so that switching stays cheap.
const FIRST_TURN: Duration = Duration::from_millis(5);

/// The time that every worker gets whatever its weight, in which an easy proof is over.
pub const HEAD_START: Duration = Duration::from_millis(20);

/// Gives each turn to the worker that is furthest behind its share.
#[derive(Default)]
pub struct Scheduler<'a> {
    /// Each with the time that it has had.
    active: Vec<(&'a mut dyn Worker, Duration)>,
}

impl<'a> Scheduler<'a> {
    pub fn add(&mut self, worker: &'a mut dyn Worker) {
        self.active.push((worker, Duration::ZERO));
    }

    /// Returns at the deadline, or once every worker is exhausted.
    pub fn run(&mut self, deadline: &Deadline) -> Result<()> {
        let served = |(worker, spent): &(&mut dyn Worker, Duration)| {
            (*spent + worker.entry_cost()).saturating_sub(HEAD_START).as_secs_f64()
                / worker.weight()
        };
        while !deadline.passed()
            && let Some(index) = self.active.iter().map(served).position_min_by(f64::total_cmp)
        {
            let (worker, spent) = &mut self.active[index];
            let started = Instant::now();
            let turn = worker.work(&deadline.within(FIRST_TURN + *spent / 4))?;
            *spent += started.elapsed();
            if turn == Turn::Exhausted {
                self.active.remove(index);
            }
        }
        Ok(())
    }
}
