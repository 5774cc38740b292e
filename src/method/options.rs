//! How to solve: the method and its settings.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::formula::pb::PbEncoding;
use crate::problem::Solution;

/// Settings for [`solve`](crate::solve). A method refuses any optional one that it cannot honour.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// `auto`, `search`, `partition`, `maxsat`, `post-improve`, `mip`, `cp` or `savings`.
    pub method: String,
    /// The wall-clock limit.
    pub time_limit: Duration,
    /// The most threads to use; all cores if `None`.
    pub threads: Option<usize>,
    /// The seed of all random choices.
    pub seed: u64,
    /// Stops after this many steps, which makes a run reproducible.
    pub iterations: Option<u64>,
    /// Tours to start from.
    pub initial: Option<Solution>,
    /// The formulation that a solver is given.
    pub encoding: Option<String>,
    /// An external solver's name, or the path of its description.
    pub solver: Option<String>,
    /// Ends the run early, with the best tours so far, once it is set.
    pub interrupt: Arc<AtomicBool>,
    /// The `mtsp` program, which the `maxsat` method runs as its default solver.
    pub program: PathBuf,
    pub(crate) heuristic: bool,
    pub(crate) pb: Option<PbEncoding>,
    pub(crate) neighbours: Option<usize>,
    pub(crate) certificate: bool,
    pub(crate) memory_limit: Option<u64>,
    pub(crate) size_limit: Option<f64>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: "auto".to_owned(),
            time_limit: Duration::from_secs(10),
            threads: None,
            seed: 0,
            iterations: None,
            initial: None,
            encoding: None,
            solver: None,
            interrupt: Arc::default(),
            program: PathBuf::from("mtsp"),
            heuristic: false,
            pb: None,
            neighbours: None,
            certificate: false,
            memory_limit: None,
            size_limit: None,
        }
    }
}

impl Options {
    pub(crate) fn thread_count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.threads.unwrap_or_else(cores).max(1)
    }

    /// The optional settings that are given, by their names on the command line.
    pub(super) fn given(&self) -> impl Iterator<Item = &'static str> {
        [
            ("iterations", self.iterations.is_some()),
            ("initial", self.initial.is_some()),
            ("encoding", self.encoding.is_some()),
            ("solver", self.solver.is_some()),
            ("heuristic", self.heuristic),
            ("pb", self.pb.is_some()),
            ("neighbours", self.neighbours.is_some()),
            ("certificate", self.certificate),
            ("memory-limit", self.memory_limit.is_some()),
            ("size-limit", self.size_limit.is_some()),
        ]
        .into_iter()
        .filter_map(|(name, given)| given.then_some(name))
    }
}
