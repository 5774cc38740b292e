//! Holds the process of a run to its time and memory.

use std::ops::ControlFlow;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use super::{Bench, Planned};
use crate::error::{Error, Result};
use crate::external::runner::{self, Budget, Finished};

/// How long past its own time limit a run may go before it is stopped from outside.
const OVERTIME: Duration = Duration::from_secs(30);
const GRACE: Duration = Duration::from_secs(3);

impl Bench<'_> {
    pub(super) fn supervise(
        &self,
        mut command: Command,
        planned: &Planned,
        scratch: &Path,
        mut reader: impl FnMut(&[u8]),
    ) -> Result<Finished> {
        let limit = Duration::try_from_secs_f64(planned.job.limit)
            .unwrap_or(Duration::MAX)
            .saturating_add(OVERTIME);
        let budget =
            Budget { deadline: self.deadline.within(limit), memory: self.memory, grace: GRACE };
        command.current_dir(self.suite_folder).env("TMPDIR", scratch);
        let read = |line: &[u8]| {
            reader(line);
            ControlFlow::Continue(())
        };
        runner::run(command, &budget, read)
            .map_err(|error| Error::usage(format_args!("cannot start the run: {error}")))
    }
}
