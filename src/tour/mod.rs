//! One tour: fast heuristics, and the exact "is there one within this limit?".

mod branch;
mod greedy;
mod insertion;
mod lin_kernighan;
mod window;

#[cfg(test)]
mod tests;

pub use insertion::{Fit, Inserter, with_city};
pub use window::untangle;

use fastrand::Rng;

use crate::deadline::{Deadline, OutOfTime};
use crate::graph::{Neighbours, curve_order};
use crate::problem::{Cost, Costs, DEPOT, MISSING, Matrix, Problem, Route};

/// A good tour through all nodes: greedy matching, then 2-opt and Or-opt moves. Those take at most
/// half of the time that the matching leaves.
pub fn heuristic(
    costs: &impl Costs,
    neighbours: &Neighbours,
    deadline: &Deadline,
) -> Result<Route, OutOfTime> {
    let first = greedy::cycle(costs, neighbours, deadline)?;
    Ok(opened_at_depot(lin_kernighan::improve(first, costs, neighbours, &deadline.share(0.5))))
}

/// A short tour through all nodes of `costs`, and its cost. It sets out from the arcs that are
/// cheapest under the `guide`, and stops after so many `kicks` or on reaching the `goal`.
pub fn guided(
    costs: &Matrix,
    guide: &impl Costs,
    (kicks, goal): (usize, Cost),
    rng: &mut Rng,
) -> (Route, Cost) {
    const NEAREST: usize = 7;
    let nearness = |a, b| guide.cost(a, b).min(guide.cost(b, a));
    let neighbours = Neighbours::nearest(costs.size(), NEAREST, nearness);
    let first = greedy::cycle(guide, &neighbours, &Deadline::never()).expect("it has no deadline");
    let (cycle, cost) = lin_kernighan::iterate(first, costs, &neighbours, (kicks, goal), rng);
    (opened_at_depot(cycle), cost)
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
