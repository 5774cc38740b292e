//! The sharing of one thread's time among workers.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::deadline::Deadline;
use crate::error::Result;
use crate::proof::{Turn, Worker, wait_for_work};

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
        while !deadline.passed() && !self.active.is_empty() {
            let ready = self.active.iter().enumerate().filter(|(_, it)| it.0.is_ready());
            let ranked = ready.map(|(index, it)| (served(it), index));
            let Some((_, index)) = ranked.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                wait_for_work();
                continue;
            };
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

/// Runs `work` on each of the `parts`, the first on this thread and every other on one of its own.
/// An error on one sets the flag that the others are to watch.
pub fn on_threads<T: Send>(
    parts: impl IntoIterator<Item = T>,
    failed: &AtomicBool,
    work: impl Fn(T) -> Result<()> + Sync,
) -> Result<()> {
    let work = &|part| work(part).inspect_err(|_| failed.store(true, Ordering::Relaxed));
    std::thread::scope(|scope| {
        let mut parts = parts.into_iter();
        let first = parts.next();
        let others: Vec<_> = parts.map(|part| scope.spawn(move || work(part))).collect();
        let result = first.map_or(Ok(()), work);
        let ended = others
            .into_iter()
            .map(|it| it.join().unwrap_or_else(|it| std::panic::resume_unwind(it)));
        ended.fold(result, Result::and)
    })
}
