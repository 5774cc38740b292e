//! One tour: fast heuristics, and the exact "is there one within this limit?".

mod branch;
mod candidates;
mod cycle;
mod greedy;
mod insertion;
mod lin_kernighan;
mod path;
mod window;

#[cfg(test)]
mod tests;

pub use insertion::{Fit, Inserter, with_city};
pub use path::{Path, path};
pub use window::untangle;

use candidates::Candidates;
use fastrand::Rng;
use lin_kernighan::LinKernighan;

use crate::deadline::{Deadline, OutOfTime};
use crate::graph::{Neighbours, curve_order};
use crate::problem::{Cost, Costs, DEPOT, MISSING, Matrix, Problem, Route};

/// A short tour through all nodes of `costs`, and its cost. It sets out from the arcs that are
/// cheapest under the `guide`, and stops after so many `kicks` or on reaching the `goal`.
pub fn guided(
    costs: &Matrix,
    guide: &impl Costs,
    (kicks, goal): (usize, Cost),
    rng: &mut Rng,
) -> (Route, Cost) {
    const NEAREST: usize = 7;
    const DEPTH: usize = 2;
    let (nearness, never) = (|a, b| guide.cost(a, b).min(guide.cost(b, a)), &Deadline::never());
    let neighbours = Neighbours::nearest(costs.size(), NEAREST, nearness);
    let first = greedy::cycle(guide, &neighbours, None, None, never).expect("it has no deadline");
    let mut search = LinKernighan::new(&first, costs, Candidates::all(costs, &neighbours), DEPTH);
    search.descend(never);
    for _ in 0..kicks {
        if search.cost <= goal {
            break;
        }
        search.kick(rng.usize(..first.len()), rng);
    }
    (opened_at_depot(search.order()), search.cost)
}

/// Some tour through all cities, as fast as can be: along a space-filling curve, or in a matrix
/// always to the nearest city. Cities that there is no time for are taken as they come.
pub fn quick(problem: &Problem, deadline: &Deadline) -> Route {
    if let Some((_, points)) = problem.points(0..problem.node_count()) {
        return opened_at_depot(curve_order(&points));
    }
    let mut route: Route = problem.cities().collect();
    let mut here = DEPOT;
    for done in (0..route.len()).take_while(|done| done % 64 != 63 || !deadline.passed()) {
        let nearest = (done..route.len()).min_by_key(|&index| problem.cost(here, route[index]));
        route.swap(done, nearest.unwrap_or(done));
        here = route[done];
    }
    route
}

fn opened_at_depot(mut cycle: Vec<usize>) -> Route {
    let depot = cycle.iter().position(|&node| node == DEPOT).unwrap_or(0);
    cycle.rotate_left(depot);
    cycle.split_off(1)
}

/// An order of `cities` that costs at most `limit`, if there is one. Their own is tried first.
pub fn within(
    costs: &impl Costs,
    cities: &[usize],
    limit: Cost,
    deadline: &Deadline,
) -> Result<Option<Route>, OutOfTime> {
    within_if(costs, cities, limit, &|_| true, deadline)
}

/// [`within`], among the orders that the caller `accepts`. On symmetric costs it must accept an
/// order exactly if it accepts the reverse.
pub fn within_if(
    costs: &impl Costs,
    cities: &[usize],
    limit: Cost,
    accepts: &dyn Fn(&[usize]) -> bool,
    deadline: &Deadline,
) -> Result<Option<Route>, OutOfTime> {
    if cities.is_empty() || costs.route_cost(cities) <= limit.min(MISSING - 1) && accepts(cities) {
        return Ok(Some(cities.to_vec()).filter(|_| limit >= 0));
    }
    let nodes = [&[DEPOT], cities].concat();
    let matrix = costs.restricted_to(&nodes);
    let in_whole = |route: &[usize]| route.iter().map(|&local| nodes[local]).collect::<Route>();
    let found = branch::find_tour(&matrix, limit, &|route| accepts(&in_whole(route)), deadline)?;
    Ok(found.map(|route| in_whole(&route)))
}

/// The best order of `cities` that is found before the deadline.
pub fn shortest(costs: &impl Costs, mut cities: Route, deadline: &Deadline) -> Route {
    while let Ok(Some(shorter)) = within(costs, &cities, costs.route_cost(&cities) - 1, deadline) {
        cities = shorter;
    }
    cities
}
