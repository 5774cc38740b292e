//! The metric closure of a problem's costs: shortest paths through cities.

use super::params::PARAMS;
use crate::deadline::{Deadline, OutOfTime};
use crate::encoding::partition::Ranks;
use crate::graph::{all_shortest_paths, time_for_all_paths};
use crate::problem::Member;
use crate::problem::{Cost, MISSING, Matrix, Problem};

pub struct Closure {
    /// Between all vertices.
    pub costs: Matrix,
    /// No tour costs more than this.
    pub ceiling: Cost,
}

impl Closure {
    /// `None` if the formula would be too large, or the paths cannot be found in time.
    pub fn of(problem: &Problem, deadline: &Deadline) -> Result<Option<Self>, OutOfTime> {
        deadline.check()?;
        let (nodes, vertices) = (problem.node_count(), problem.vertex_count());
        let (n, m) = (nodes as f64, Member::all(problem).len() as f64);
        let counters = if problem.has_stop_limits() { 6.0 } else { 0.5 } * n * n * m;
        if nodes > Ranks::MAX
            || n * m * m + counters > PARAMS.max_literals as f64
            || time_for_all_paths(vertices) > deadline.remaining()
        {
            return Ok(None);
        }
        let direct = Matrix::in_time(problem, deadline)?;
        let dearest = |from| {
            let arcs = (0..vertices).map(|to| direct.cost(from, to));
            arcs.filter(|&cost| cost != MISSING).max().unwrap_or(0)
        };
        let costs = all_shortest_paths(&direct, problem.cities(), deadline)?;
        Ok(Some(Self { costs, ceiling: (0..vertices).map(dearest).sum() }))
    }
}
