//! A suite on this machine.

use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::Itertools;

use super::{Bench, Done, Planned};
use crate::error::Result;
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
        let work = || -> Result<()> {
            while let Some(planned) = pending
                .get(next.fetch_add(1, Ordering::Relaxed))
                .filter(|_| !self.deadline.passed())
            {
                let done = self.execute(planned, &self.folder(".bench/work")?)?;
                if let Some(row) = &done.row
                    && !(planned.was_refused && row.ending == Ending::Refused)
                {
                    self.record(row, done.tours.as_deref())?;
                }
                tell(&done);
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let threads = (0..jobs).map(|_| scope.spawn(work)).collect_vec();
            for thread in threads {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            }
            Ok(())
        })
    }
}
