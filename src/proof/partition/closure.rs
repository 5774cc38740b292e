//! The metric closure of a problem's costs: shortest paths through cities.

use super::params::PARAMS;
use crate::deadline::{Deadline, OutOfTime};
use crate::encoding::partition::Ranks;
use crate::graph::shortest_paths;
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
        const RELAXATIONS_PER_SECOND: f64 = 1e9;
        deadline.check()?;
        let (nodes, vertices) = (problem.node_count(), problem.vertex_count());
        let (n, m) = (nodes as f64, Member::all(problem).len() as f64);
        let counters = if problem.has_stop_limits() { 6.0 } else { 0.5 } * n * n * m;
        if nodes > Ranks::MAX
            || n * m * m + counters > PARAMS.max_literals as f64
            || n * n * vertices as f64 > RELAXATIONS_PER_SECOND * deadline.remaining().as_secs_f64()
        {
            return Ok(None);
        }
        let direct = Matrix::in_time(problem, deadline)?;
        let mut rows = Vec::with_capacity(vertices);
        for source in 0..vertices {
            // A path passes no depot, so any but the first can take the first one's place.
            let (start, stand_in) = if source < nodes { (source, 0) } else { (0, source) };
            let vertex = |node: usize| if node == 0 { stand_in } else { node };
            let cost = |from, to| direct.cost(vertex(from), vertex(to));
            let mut row = shortest_paths(nodes, start, cost, deadline)?;
            let home = |depot: usize| {
                let through = problem.cities().map(|last| row[last] + direct.cost(last, depot));
                if source == depot { 0 } else { through.fold(MISSING, Cost::min) }
            };
            let other_depots: Vec<Cost> = (nodes..vertices).map(home).collect();
            row.extend(other_depots);
            rows.push(row);
        }
        let dearest = |from| {
            let arcs = (0..vertices).map(|to| direct.cost(from, to));
            arcs.filter(|&cost| cost != MISSING).max().unwrap_or(0)
        };
        let costs = Matrix::from_fn(vertices, |from, to| rows[from][to]);
        Ok(Some(Self { costs, ceiling: (0..vertices).map(dearest).sum() }))
    }
}
