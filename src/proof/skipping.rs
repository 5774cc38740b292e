//! Costs under which a tour that skips some of its cities is no dearer than before.
//!
//! Every argument about a subset of the cities needs them: it cuts the tours of a solution down to
//! that subset, and shows that even those are too long.

use crate::deadline::Deadline;
use crate::graph::{all_shortest_paths, time_for_all_paths};
use crate::problem::{Cost, Costs, Matrix, Pooled};

pub enum Skipping {
    /// The shortest paths through cities.
    Paths(Matrix),
    /// The arcs between points themselves, at the price of a small [error](Self::error).
    Direct,
}

impl Skipping {
    /// `None` if it takes shortest paths, and there is no time to find them.
    pub fn new(pooled: &Pooled, deadline: &Deadline) -> Option<Self> {
        let (problem, nodes) = (pooled.problem, pooled.node_count());
        let is_unrounded = problem.instance().points().is_some_and(|it| !it.0.is_integral());
        if !is_unrounded && time_for_all_paths(nodes) <= deadline.remaining() {
            let direct = Matrix::from_fn(nodes, |from, to| pooled.cost(from, to));
            if let Ok(paths) = all_shortest_paths(&direct, problem.cities(), deadline) {
                return Some(Self::Paths(paths));
            }
        }
        problem.is_geometric().then_some(Self::Direct)
    }

    /// The most by which skipping all but `kept` cities can make the tours dearer, in all.
    pub fn error(&self, pooled: &Pooled, kept: usize) -> Cost {
        match self {
            Self::Paths(_) => 0,
            Self::Direct => pooled.skipping_error(pooled.node_count() - 1 - kept),
        }
    }
}
