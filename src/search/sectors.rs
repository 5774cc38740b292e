//! A start in which each route serves one sector around the depot.
//!
//! Such routes do not cross. Annealing can shift the borders between them, whereas it rarely undoes
//! a crossing, because that would unbalance two routes at once.

use std::f64::consts::TAU;

use fastrand::Rng;
use itertools::Itertools;

use super::split;
use crate::deadline::Deadline;
use crate::graph::Neighbours;
use crate::problem::{
    Costs, DEPOT, Distances, Id, Instance, Nodes, Problem, Route, degrees_east, legs,
};
use crate::tour;

/// How often the borders are drawn, each time knowing better what the cities cost.
const ROUNDS: usize = 3;
/// A view from the depot with an empty angle this wide has a natural first sector.
const WIDE_GAP: f64 = TAU / 8.0;

/// `None` without coordinates. `giant` is a tour through all cities.
pub fn sectors(
    problem: &Problem,
    giant: &[usize],
    rng: &mut Rng,
    deadline: &Deadline,
) -> Option<Vec<Route>> {
    let order = by_angle(problem, rng)?;
    let mut weights = vec![1.0; problem.node_count()];
    for (from, to) in legs(giant) {
        [from, to].into_iter().for_each(|end| weights[end] += problem.cost(from, to) as f64 / 2.0);
    }
    let mut routes = Vec::new();
    for _ in (0..ROUNDS).take_while(|&round| round == 0 || !deadline.passed()) {
        let running = order
            .iter()
            .scan(0.0, |sum, &city| Some(*sum + weights[city]).inspect(|&next| *sum = next))
            .collect_vec();
        let count = *problem.tour_counts().end();
        let border = |sector: usize| {
            running.partition_point(|&sum| {
                sum <= running[order.len() - 1] * sector as f64 / count as f64
            })
        };
        let ends = split::cut(problem, count, |sector, _, allowed| {
            border(sector + 1).clamp(*allowed.start(), *allowed.end())
        });
        routes = split::pieces(&order, ends)
            .iter()
            .map(|cities| tour_of(problem, cities, deadline))
            .collect::<Option<_>>()?;
        for route in &routes {
            let factor = (problem.route_cost(route) as f64 + 1.0)
                / route.iter().map(|&city| weights[city]).sum::<f64>();
            route.iter().for_each(|&city| weights[city] *= factor);
        }
    }
    Some(routes)
}

/// The cities by their bearing from the depot. To vary the sectors, the bearings start anywhere if
/// the depot is central, and bend at random with distance.
fn by_angle(problem: &Problem, rng: &mut Rng) -> Option<Vec<usize>> {
    let (metric, points) = problem.instance().points()?;
    let depot = metric.degrees(points[DEPOT]);
    let offset = |city: usize| match metric.degrees(points[city]).zip(depot) {
        Some(([latitude, longitude], depot)) => {
            [degrees_east(depot[1], longitude) * depot[0].to_radians().cos(), latitude - depot[0]]
        }
        None => [0, 1].map(|axis| points[city][axis] - points[DEPOT][axis]),
    };
    let radius =
        problem.cities().map(offset).map(|[x, y]| x.hypot(y)).fold(f64::MIN_POSITIVE, f64::max);
    let bend = (rng.f64() - 0.5) * 2.0 / *problem.tour_counts().end() as f64;
    let bearing = |[x, y]: [f64; 2]| (y.atan2(x) + bend * x.hypot(y) / radius).rem_euclid(TAU);
    let mut order = problem
        .cities()
        .map(|city| (bearing(offset(city)), city))
        .sorted_by(|a, b| a.0.total_cmp(&b.0))
        .collect_vec();
    let gap_before = |index: usize| {
        (order[index].0 - order[(index + order.len() - 1) % order.len()].0).rem_euclid(TAU)
    };
    let widest = (0..order.len()).max_by(|&a, &b| gap_before(a).total_cmp(&gap_before(b)))?;
    let first = if gap_before(widest) > WIDE_GAP { widest } else { rng.usize(..order.len()) };
    order.rotate_left(first);
    Some(order.into_iter().map(|(_, city)| city).collect())
}

fn tour_of(problem: &Problem, cities: &[usize], deadline: &Deadline) -> Option<Route> {
    let (metric, points) = problem.instance().points()?;
    let points = [DEPOT].iter().chain(cities).map(|&node| points[node]).collect();
    let nodes =
        Nodes::new(Id::counting_from_one(cities.len() + 1), Distances::Points { metric, points });
    let sector = Problem::new(Instance::new(nodes).ok()?, *problem.rules()).ok()?;
    let route = tour::heuristic(&sector, &Neighbours::new(&sector), deadline);
    Some(route.into_iter().map(|local| cities[local - 1]).collect())
}
