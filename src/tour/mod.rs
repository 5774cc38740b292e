//! One tour: fast heuristics, and the exact "is there one within this limit?".

mod branch;
mod greedy;
mod insertion;
mod three_opt;

#[cfg(test)]
mod tests;

pub use branch::{Brancher, Limits};
pub use insertion::{Fit, Inserter, with_city};

use crate::deadline::{Deadline, OutOfTime};
use crate::graph::Neighbours;
use crate::problem::{Cost, Costs, DEPOT, MISSING, Route};

/// A good tour through all nodes: greedy matching, then 2-opt and Or-opt moves.
pub fn heuristic(costs: &impl Costs, neighbours: &Neighbours, deadline: &Deadline) -> Route {
    let mut cycle =
        three_opt::improve(greedy::cycle(costs, neighbours), costs, neighbours, deadline);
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
    if costs.route_cost(cities) <= limit.min(MISSING - 1) || cities.is_empty() {
        return Ok(Some(cities.to_vec()).filter(|_| limit >= 0));
    }
    let nodes = [&[DEPOT], cities].concat();
    let matrix = costs.restricted_to(&nodes);
    let mut brancher = Brancher::new(&matrix, 1..=1, cities.len()..=cities.len());
    let found = brancher.next_solution(Limits { total: limit, longest: limit }, deadline)?;
    Ok(found.map(|routes| routes.concat().into_iter().map(|local| nodes[local]).collect()))
}

/// The best order of `cities` that is found before the deadline.
pub fn shortest(costs: &impl Costs, mut cities: Route, deadline: &Deadline) -> Route {
    while let Ok(Some(shorter)) = within(costs, &cities, costs.route_cost(&cities) - 1, deadline) {
        cities = shorter;
    }
    cities
}
