//! Construction and local search: simulated annealing over ruin-and-recreate steps and exchanges.
//!
//! The search works on one route for each salesman who may leave the depot. Stop limits always
//! hold; missing arcs are merely very dear, so a result is for the validator to accept.

mod anneal;
mod chains;
mod cooling;
mod energy;
mod exchange;
mod moves;
mod plane;
mod ruin;
mod sectors;
mod split;
mod tours;

use fastrand::Rng;

use anneal::Annealed;
pub use cooling::{Goal, Schedule};
use plane::Plane;

use crate::deadline::Deadline;
use crate::graph::Neighbours;
use crate::problem::{Cost, Costs, MISSING, Matrix, Objective, Problem, Route, legs};
use crate::tour;

/// Up to this many nodes a table of costs stays in the processor's cache.
const CACHED_NODES: usize = 400;
/// Up to this many, a table still beats trigonometry.
const TABULATED_NODES: usize = 3000;

/// The fastest way to get this problem's costs.
enum Table<'a> {
    Matrix(Matrix),
    Plane(Plane),
    OnDemand(&'a Problem),
}

/// Runs an expression that is generic in `$costs`, so that the inner loops are compiled for each.
macro_rules! with_costs {
    ($table:expr, $costs:ident => $body:expr) => {
        match $table {
            Table::Matrix($costs) => $body,
            Table::Plane($costs) => $body,
            Table::OnDemand(problem) => {
                let $costs = *problem;
                $body
            }
        }
    };
}

/// What all searches of one problem share.
pub struct Search<'a> {
    problem: &'a Problem,
    pub neighbours: Neighbours,
    table: Table<'a>,
    /// One good tour through all cities.
    giant: Route,
    /// The cost of a typical arc, which sets the scale of temperatures.
    unit: f64,
}

impl<'a> Search<'a> {
    pub fn new(problem: &'a Problem, deadline: &Deadline) -> Self {
        let (nodes, neighbours) = (problem.node_count(), Neighbours::new(problem));
        let table = match Plane::of(problem).filter(|_| nodes > CACHED_NODES) {
            Some(plane) => Table::Plane(plane),
            None if nodes <= TABULATED_NODES => Table::Matrix(Matrix::of(problem)),
            None => Table::OnDemand(problem),
        };
        let giant =
            with_costs!(&table, costs => tour::heuristic(costs, &neighbours, &deadline.share(0.5)));
        let arcs =
            legs(&giant).map(|(from, to)| problem.cost(from, to)).filter(|&cost| cost < MISSING);
        let unit = (arcs.sum::<Cost>() as f64 / nodes as f64).max(1.0);
        Self { problem, neighbours, table, giant, unit }
    }

    /// The single tour, cut into routes. With `rng` it is first opened at a random city.
    pub fn split(&self, rng: Option<&mut Rng>) -> Vec<Route> {
        let mut giant = self.giant.clone();
        giant.rotate_left(rng.map_or(0, |rng| rng.usize(..self.giant.len())));
        split::split(self.problem, &giant)
    }

    /// One route for each sector around the depot, where that makes sense.
    pub fn sectors(&self, rng: &mut Rng, deadline: &Deadline) -> Option<Vec<Route>> {
        let shares_evenly =
            self.problem.objective() == Objective::MinMax && *self.problem.tour_counts().end() > 1;
        shares_evenly.then(|| sectors::sectors(self.problem, &self.giant, rng, deadline)).flatten()
    }

    /// The best routes seen on the way from `start`. Some of the improvements are also reported.
    pub fn anneal(
        &self,
        start: &[Route],
        schedule: &Schedule,
        rng: &mut Rng,
        report: &dyn Fn(&[Route]),
    ) -> Annealed {
        let Self { problem, ref neighbours, unit, .. } = *self;
        with_costs!(&self.table, costs => {
            let setting = Setting { problem, costs, neighbours, unit };
            anneal::anneal(&setting, start, schedule, rng, report)
        })
    }
}

/// What every step of a search can see.
struct Setting<'a, C: Costs> {
    problem: &'a Problem,
    costs: &'a C,
    neighbours: &'a Neighbours,
    unit: f64,
}
