//! A suite on this machine.

use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::Itertools;

use super::{Bench, Done, Planned};
use crate::error::Result;
use crate::experiment::log::{self, Row};
use crate::method::Ending;

impl Bench<'_> {
    /// Does the runs, `jobs` at a time, and appends each row as it comes.
    pub fn run(
        &self,
        pending: &[Planned],
        jobs: usize,
        tell: &(dyn Fn(&Done) + Sync),
    ) -> Result<()> {
        let next = AtomicUsize::new(0);
        let work = || {
            while let Some(planned) = pending
                .get(next.fetch_add(1, Ordering::Relaxed))
                .filter(|_| !self.deadline.passed())
            {
                let done = self.execute(planned, &self.folder(".bench/work")?)?;
                let is_news = |row: &&Row| !(planned.was_refused && row.ending == Ending::Refused);
                done.row.iter().filter(is_news).try_for_each(|row| log::append(self.log, row))?;
                tell(&done);
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let threads = (0..jobs).map(|_| scope.spawn(work)).collect_vec();
            threads.into_iter().try_for_each(|thread| {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        })
    }
}
