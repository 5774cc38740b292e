//! The [forest bound](crate::graph::forest) on the total length, whatever the limits on a tour.

use std::time::Duration;

use itertools::Itertools;

use super::effort::can_scan_all_arcs;
use crate::deadline::{Deadline, OutOfTime};
use crate::graph::Neighbours;
use crate::graph::forest::{Ascent, Edge, Forest, Ports, SCALE, Subproblem};
use crate::problem::{Cost, DEPOT, MISSING, Objective, Problem};
use crate::proof::blackboard::Blackboard;

const NAME: &str = "forest";

/// Posts the bound on the objective, and returns it. `target` is the total of some solution, or a
/// guess at it.
pub fn post_total(
    board: &dyn Blackboard,
    neighbours: &Neighbours,
    target: Cost,
    deadline: &Deadline,
) -> Cost {
    let problem = board.problem();
    let total = total(problem, neighbours, target, deadline);
    let is_too_much =
        || problem.fewest_to_carry(total, |kind| kind.max_cost) > *problem.tour_counts().end();
    if total < problem.ceiling() && is_too_much() {
        board.refute("the tours are longer together than their limits allow".to_owned(), NAME);
    }
    let bound = share_of_total(problem, total);
    board.raise(bound, NAME);
    bound
}

/// The bound on the objective that a bound on the total gives.
pub fn share_of_total(problem: &Problem, total: Cost) -> Cost {
    match problem.objective() {
        Objective::MinMax if total < Cost::MAX => {
            (total.max(0) as u64).div_ceil(*problem.tour_counts().end() as u64) as Cost
        }
        _ => total,
    }
}

/// [`Cost::MAX`] if the arcs cannot form tours.
fn total(problem: &Problem, neighbours: &Neighbours, target: Cost, deadline: &Deadline) -> Cost {
    let ports = Ports { nodes: problem.node_count(), directed: !problem.is_symmetric() };
    let priced = can_scan_all_arcs(ports.nodes, 1, &deadline.share(0.25))
        .then(|| priced_bound(problem, neighbours, ports, target, deadline));
    priced
        .flatten()
        .or_else(|| neighbourhood_bound(problem, neighbours, ports, deadline))
        .unwrap_or(0)
}

/// The cost of an arc once all depots are merged into one, which only makes tours cheaper.
fn merged_cost(problem: &Problem, from: usize, to: usize) -> Cost {
    let depots = problem.kinds().iter().map(|kind| kind.depot);
    let cheapest = match (from, to) {
        (DEPOT, _) => depots.map(|depot| problem.cost(depot, to)).min(),
        (_, DEPOT) => depots.map(|depot| problem.cost(from, depot)).min(),
        _ => Some(problem.cost(from, to)),
    };
    cheapest.unwrap_or(MISSING)
}

/// The edges at the depot, and those between neighbours.
fn sparse_edges(
    problem: &Problem,
    neighbours: &Neighbours,
    ports: Ports,
    nearest: usize,
    deadline: &Deadline,
) -> Result<Vec<Edge>, OutOfTime> {
    let near = |city: usize| &neighbours.of(city)[..nearest.min(neighbours.of(city).len())];
    let twice = ports.directed
        || *problem.stops().start() == 1 && (*problem.tour_counts().end() > 1 || ports.nodes == 2);
    let mut edges = Vec::new();
    let mut add = |from: usize, to: usize| match merged_cost(problem, from, to) {
        MISSING => {}
        cost => edges.push(ports.edge(from, to, cost)),
    };
    for city in problem.cities() {
        deadline.check_at(city)?;
        for other in near(city).iter().map(|&other| other as usize).filter(|&it| it != DEPOT) {
            // Two cities that list each other are joined once.
            if city < other || !near(other).contains(&(city as u32)) {
                add(city, other);
                if ports.directed {
                    add(other, city);
                }
            }
        }
        add(DEPOT, city);
        if twice {
            add(city, DEPOT);
        }
    }
    Ok(edges)
}

/// Finds prices on a sparse graph, and makes each bound hold for the complete graph by adding the
/// edges of its minimum spanning forest under those prices.
fn priced_bound(
    problem: &Problem,
    neighbours: &Neighbours,
    ports: Ports,
    target: Cost,
    deadline: &Deadline,
) -> Option<Cost> {
    const NEAREST: usize = 5;
    const ROUNDS: [f64; 3] = [1.0, 0.3, 0.1];
    let edges = sparse_edges(problem, neighbours, ports, NEAREST, deadline).ok()?;
    let mut relaxed =
        Subproblem { edges, prices: vec![0; ports.count()], tours: problem.tour_counts() };
    let mut forest = Forest::new(ports);
    let mut best = None;
    for round in 0..=ROUNDS.len() {
        let Ok(spanning) = spanning_edges(problem, ports, &relaxed.prices, deadline) else { break };
        let known: rustc_hash::FxHashSet<[u32; 2]> =
            relaxed.edges.iter().map(|edge| edge.ports).collect();
        relaxed.edges.extend(spanning.into_iter().filter(|edge| !known.contains(&edge.ports)));
        if !forest.solve(&mut relaxed) {
            return Some(Cost::MAX);
        }
        best = best.max(Some(forest.bound()));
        let Some(&pace) = ROUNDS.get(round).filter(|_| !forest.is_tours()) else { break };
        let ascent = Ascent { steps: 60, pace, patience: 6 };
        // The ascent drops edges by a limit that may be a guess, so it works on a copy.
        let mut trial = relaxed.clone();
        let _ = forest.ascend(&mut trial, target.min(MISSING), ascent, &deadline.share(0.4));
        relaxed.prices = trial.prices;
    }
    best
}

/// Prim's algorithm over all arcs between cities.
fn spanning_edges(
    problem: &Problem,
    ports: Ports,
    prices: &[Cost],
    deadline: &Deadline,
) -> Result<Vec<Edge>, OutOfTime> {
    let weight = |from, to| {
        let [exit, entry] = ports.of_arc(from, to);
        match problem.cost(from, to) {
            MISSING => Cost::MAX,
            cost => cost * SCALE + prices[exit as usize] + prices[entry as usize],
        }
    };
    // Each city outside the tree, with its lightest arc to or from the tree.
    let mut outside = problem.cities().map(|city| (Cost::MAX, city, (city, city))).collect_vec();
    let mut edges = Vec::new();
    let mut nearest = 0;
    while !outside.is_empty() {
        if outside.len().is_multiple_of(32) {
            deadline.check()?;
        }
        let (lightest, added, (from, to)) = outside.swap_remove(nearest);
        edges.extend((lightest < Cost::MAX).then(|| ports.edge(from, to, problem.cost(from, to))));
        for (lightest, city, arc) in &mut outside {
            for (from, to) in
                [(added, *city)].into_iter().chain(ports.directed.then_some((*city, added)))
            {
                let weight = weight(from, to);
                if weight < *lightest {
                    (*lightest, *arc) = (weight, (from, to));
                }
            }
        }
        nearest = outside.iter().position_min_by_key(|entry| entry.0).unwrap_or(0);
    }
    Ok(edges)
}

/// The forest bound without prices, in time close to linear.
///
/// An edge between two cities that are not neighbours is no shorter than the horizon of either. A
/// cheapest forest on such edges needs only those to the city with the nearest horizon.
fn neighbourhood_bound(
    problem: &Problem,
    neighbours: &Neighbours,
    ports: Ports,
    deadline: &Deadline,
) -> Option<Cost> {
    /// It takes about as long as finding the neighbours did, and is not begun in vain.
    const NODES_PER_SECOND: f64 = 2e5;
    /// The only bound on a large instance is worth more than its share of the time.
    const PATIENCE: u32 = 5;
    let time = (deadline.remaining() * PATIENCE).max(Duration::from_millis(50));
    if !problem.is_geometric() || ports.nodes as f64 > NODES_PER_SECOND * time.as_secs_f64() {
        return None;
    }
    let deadline = &deadline.extended_to(time);
    let least_service = problem.cities().map(|city| problem.half_service(city)).min()?;
    // One error less allows for the last bits in which the spatial index and the metric may differ.
    let horizon = |city| {
        let travel = neighbours.horizon(city).map_or(0, |far| problem.travel_cost(far, city));
        (travel - problem.arc_error()).max(0) + problem.half_service(city) + least_service
    };
    let hub = problem.cities().min_by_key(|&city| horizon(city))?;
    let mut edges = sparse_edges(problem, neighbours, ports, usize::MAX, deadline).ok()?;
    let others = problem.cities().filter(|&city| city != hub);
    edges.extend(others.map(|city| ports.edge(hub, city, horizon(city))));
    let mut relaxed =
        Subproblem { edges, prices: vec![0; ports.count()], tours: problem.tour_counts() };
    let solve = move || {
        let mut forest = Forest::new(ports);
        forest.solve(&mut relaxed).then(|| forest.bound())
    };
    deadline.wait_for(ports.nodes, solve).ok()?
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::problem::{Costs, Instance, Rules, Salesmen};
    use crate::tour::heuristic;

    #[test]
    fn the_heuristic_visits_every_city_and_is_near_both_total_bounds() {
        let mut rng = Rng::with_seed(9);
        let points = (0..500).map(|_| [rng.f64(), rng.f64()]).collect_vec();
        let rules = Rules { objective: Objective::MinSum, ..Rules::new(Salesmen::Exactly(1)) };
        let problem = Problem::new(Instance::from_points(&points).unwrap(), rules).unwrap();
        let neighbours = Neighbours::new(&problem, &Deadline::never()).unwrap();
        let route = heuristic(&problem, &neighbours, &Deadline::never()).unwrap();
        assert!(route.iter().copied().sorted().eq(problem.cities()));

        let length = problem.route_cost(&route);
        let ratio =
            |deadline| total(&problem, &neighbours, length, &deadline) as f64 / length as f64;
        assert!((0.93..1.0).contains(&ratio(Deadline::never())));
        assert!((0.80..0.93).contains(&ratio(Deadline::after(Duration::ZERO))));
    }
}
