//! Lower bounds for whole problems, each as good as its deadline allows.

use itertools::Itertools;

use crate::deadline::{Deadline, OutOfTime};
use crate::graph::forest::{Ascent, Edge, Forest, Ports, SCALE, Subproblem};
use crate::graph::{Neighbours, shortest_paths};
use crate::problem::{Cost, Costs, DEPOT, MISSING, Problem};

/// Roughly how many arcs can be looked at in a second. Work that is quadratic in the number of
/// nodes is not begun unless it can finish.
const ARCS_PER_SECOND: f64 = 1e8;

fn can_scan_all_arcs(problem: &Problem, deadline: &Deadline) -> bool {
    (problem.node_count() as f64).powi(2)
        < 2.0 * ARCS_PER_SECOND * deadline.remaining().as_secs_f64()
}

/// The city with the costliest round trip from the depot, and a lower bound on any tour through
/// it: [`MISSING`] or more if there is none.
///
/// The direct round trip is no bound, because rounding and matrices break the triangle inequality.
pub fn round_trip(problem: &Problem, deadline: &Deadline) -> (usize, Cost) {
    let nodes = problem.node_count();
    let by_paths = || {
        let out = shortest_paths(nodes, DEPOT, |from, to| problem.cost(from, to), deadline)?;
        let back = match problem.is_symmetric() {
            true => out.clone(),
            false => shortest_paths(nodes, DEPOT, |to, from| problem.cost(from, to), deadline)?,
        };
        Ok::<_, OutOfTime>(
            problem
                .cities()
                .map(|city| (city, out[city] + back[city]))
                .max_by_key(|&(_, cost)| cost),
        )
    };
    // Between points, an arc is within one unit of a distance that obeys the triangle inequality.
    let by_geometry = || {
        let (metric, _) = problem.instance().points()?;
        let direct = |city| problem.route_cost(&[city]) - nodes as Cost - 2;
        problem
            .cities()
            .filter(|_| metric.follows_embedding())
            .map(|city| (city, direct(city)))
            .max_by_key(|&(_, cost)| cost)
    };
    let exact = can_scan_all_arcs(problem, deadline).then(by_paths).and_then(Result::ok).flatten();
    exact.or_else(by_geometry).unwrap_or((DEPOT, 0))
}

/// A lower bound on the total length, whatever the stop limits; [`MISSING`] or more if the arcs
/// cannot form tours. `target` is the total of some solution, or a guess at it.
pub fn total(
    problem: &Problem,
    neighbours: &Neighbours,
    target: Cost,
    deadline: &Deadline,
) -> Cost {
    let ports = Ports { nodes: problem.node_count(), directed: !problem.is_symmetric() };
    let priced = can_scan_all_arcs(problem, &deadline.share(0.25))
        .then(|| priced_bound(problem, neighbours, ports, target, deadline));
    priced.flatten().or_else(|| neighbourhood_bound(problem, neighbours)).unwrap_or(0)
}

/// The edges at the depot, and those between neighbours.
fn sparse_edges(
    problem: &Problem,
    neighbours: &Neighbours,
    ports: Ports,
    nearest: usize,
) -> Vec<Edge> {
    let near = |city: usize| {
        neighbours.of(city).iter().take(nearest).map(move |&other| (city, other as usize))
    };
    let between = problem.cities().flat_map(near).filter(|&(_, other)| other != DEPOT);
    let between = between.map(|(a, b)| (a.min(b), a.max(b))).sorted_unstable().dedup();
    let between =
        between.flat_map(|(a, b)| [(a, b)].into_iter().chain(ports.directed.then_some((b, a))));
    let twice = ports.directed
        || *problem.stops().start() == 1 && (*problem.tour_counts().end() > 1 || ports.nodes == 2);
    let at_depot = problem
        .cities()
        .flat_map(|city| [(DEPOT, city)].into_iter().chain(twice.then_some((city, DEPOT))));
    let arcs = between.chain(at_depot).filter(|&(from, to)| problem.has_arc(from, to));
    arcs.map(|(from, to)| ports.edge(from, to, problem.cost(from, to))).collect()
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
    let edges = sparse_edges(problem, neighbours, ports, NEAREST);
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
fn neighbourhood_bound(problem: &Problem, neighbours: &Neighbours) -> Option<Cost> {
    problem.instance().points().filter(|(metric, _)| metric.follows_embedding())?;
    let ports = Ports { nodes: problem.node_count(), directed: !problem.is_symmetric() };
    let precision = problem.precision();
    // One unit less allows for the last bits in which the spatial index and the metric may differ.
    let horizon = |city| {
        neighbours
            .horizon(city)
            .map_or(0, |far| (precision.cost(problem.instance().distance(city, far)) - 1).max(0))
    };
    let hub = problem.cities().min_by_key(|&city| horizon(city))?;
    let mut edges = sparse_edges(problem, neighbours, ports, usize::MAX);
    edges.extend(
        problem
            .cities()
            .filter(|&city| city != hub)
            .map(|city| ports.edge(hub, city, horizon(city))),
    );
    let mut forest = Forest::new(ports);
    forest
        .solve(&mut Subproblem {
            edges,
            prices: vec![0; ports.count()],
            tours: problem.tour_counts(),
        })
        .then(|| forest.bound())
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::problem::{Instance, Objective, Rules, Salesmen};
    use crate::tour::heuristic;

    #[test]
    fn the_heuristic_visits_every_city_and_is_near_both_total_bounds() {
        let mut rng = Rng::with_seed(9);
        let points = (0..500).map(|_| [rng.f64(), rng.f64()]).collect_vec();
        let rules = Rules { objective: Objective::MinSum, ..Rules::new(Salesmen::Exactly(1)) };
        let problem = Problem::new(Instance::from_points(&points).unwrap(), rules).unwrap();
        let neighbours = Neighbours::new(&problem);
        let route = heuristic(&problem, &neighbours, &Deadline::never());
        assert!(route.iter().copied().sorted().eq(problem.cities()));

        let length = problem.route_cost(&route);
        let ratio =
            |deadline| total(&problem, &neighbours, length, &deadline) as f64 / length as f64;
        assert!((0.93..1.0).contains(&ratio(Deadline::never())));
        assert!((0.80..0.93).contains(&ratio(Deadline::after(std::time::Duration::ZERO))));
    }
}
