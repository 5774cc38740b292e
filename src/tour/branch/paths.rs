//! The paths that forced edges form, and which further edges the limits on a tour allow them.

use std::ops::RangeInclusive;

use crate::graph::DisjointSets;
use crate::graph::forest::{Edge, Ports, State};
use crate::problem::{Cost, DEPOT, Load, Route, UNLIMITED};

/// What each tour must keep, apart from its length.
pub struct TourLimits {
    pub stops: RangeInclusive<usize>,
    /// Empty, or by node.
    pub demands: Vec<Load>,
    pub capacity: Load,
}

impl TourLimits {
    pub fn on_stops(stops: RangeInclusive<usize>) -> Self {
        Self { stops, demands: Vec::new(), capacity: UNLIMITED }
    }

    fn demand(&self, node: usize) -> Load {
        self.demands.get(node).copied().unwrap_or(0)
    }

    pub(super) fn allow(&self, route: &[usize]) -> bool {
        self.stops.contains(&route.len())
            && route.iter().map(|&city| self.demand(city)).sum::<Load>() <= self.capacity
    }
}

#[derive(Clone, Copy, Default)]
struct Path {
    cities: usize,
    load: Load,
    /// Its forced edges, and a lower bound on the way to the depot from each open end.
    cost: Cost,
    depot_edges: usize,
}

pub struct Paths<'a> {
    ports: Ports,
    access: &'a [[Cost; 2]],
    limits: &'a TourLimits,
    longest: Cost,
    sets: DisjointSets,
    /// By the representative of each path's set.
    paths: Vec<Path>,
    /// By port, its number of forced edges.
    used: Vec<usize>,
}

impl<'a> Paths<'a> {
    /// `None` if the forced edges cannot all be part of tours within the limits.
    pub fn new(
        ports: Ports,
        edges: &[Edge],
        access: &'a [[Cost; 2]],
        limits: &'a TourLimits,
        longest: Cost,
    ) -> Option<Self> {
        let alone = |(node, &[out, back]): (usize, &[Cost; 2])| Path {
            cities: 1,
            load: limits.demand(node),
            cost: out + back,
            depot_edges: 0,
        };
        let (sets, used) = (DisjointSets::new(ports.nodes), vec![0; ports.count()]);
        let mut paths = Self {
            ports,
            access,
            limits,
            longest,
            sets,
            paths: access.iter().enumerate().map(alone).collect(),
            used,
        };
        for edge in edges.iter().filter(|edge| edge.state == State::Forced) {
            let joined = paths.with(edge)?;
            let [a, b] = edge.ports.map(|port| ports.node(port));
            if a != DEPOT && b != DEPOT {
                paths.sets.join(a, b);
            }
            paths.paths[paths.sets.find(a.max(b))] = joined;
            for port in edge.ports {
                paths.used[port as usize] += 1;
            }
        }
        Some(paths)
    }

    pub fn can_take(&self, edge: &Edge) -> bool {
        self.with(edge).is_some()
    }

    /// The path that `edge` would be on, unless that breaks a rule.
    fn with(&self, edge: &Edge) -> Option<Path> {
        let mut joined = Path { cost: edge.cost, ..Path::default() };
        let mut other_end = None;
        // An edge leaves its first port, so there it replaces the way back to the depot.
        for (port, replaced) in edge.ports.into_iter().zip([1, 0]) {
            let node = self.ports.node(port);
            if node == DEPOT {
                joined.depot_edges += 1;
                continue;
            }
            let set = self.sets.find(node);
            if self.used[port as usize] == self.ports.degree()
                || other_end.replace(set) == Some(set)
            {
                return None;
            }
            joined.cities += self.paths[set].cities;
            joined.load += self.paths[set].load;
            joined.cost += self.paths[set].cost - self.access[node][replaced];
            joined.depot_edges += self.paths[set].depot_edges;
        }
        let too_few = joined.depot_edges == 2 && joined.cities < *self.limits.stops.start();
        (joined.cities <= *self.limits.stops.end()
            && joined.load <= self.limits.capacity
            && joined.cost <= self.longest
            && !too_few)
            .then_some(joined)
    }
}

/// The tours that `edges` form, each with its own edges. Every degree must be right.
pub fn tours(ports: Ports, edges: &[Edge]) -> Vec<(Route, Vec<Edge>)> {
    let mut exits = vec![Vec::new(); ports.nodes];
    for (index, edge) in edges.iter().enumerate() {
        let [from, to] = edge.ports.map(|port| ports.node(port));
        exits[from].push((index, to));
        exits[to].extend((!ports.directed).then_some((index, from)));
    }
    let mut taken = vec![false; edges.len()];
    let mut leave = |node: usize| {
        let (index, next) = exits[node].iter().copied().find(|&(index, _)| !taken[index])?;
        taken[index] = true;
        Some((index, next))
    };
    let mut tours = Vec::new();
    let (mut route, mut legs, mut node) = (Route::new(), Vec::new(), DEPOT);
    while let Some((index, next)) = leave(node) {
        legs.push(edges[index]);
        node = next;
        match node {
            DEPOT => tours.push((std::mem::take(&mut route), std::mem::take(&mut legs))),
            city => route.push(city),
        }
    }
    tours
}
