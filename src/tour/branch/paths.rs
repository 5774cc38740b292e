//! The paths that forced edges form, and which further edges the limit on the tour allows them.

use crate::graph::DisjointSets;
use crate::graph::forest::{Edge, Ports, State};
use crate::problem::{Cost, DEPOT, Route};

#[derive(Clone, Copy, Default)]
struct Path {
    cities: usize,
    /// Its forced edges, and a lower bound on the way to the depot from each open end.
    cost: Cost,
    depot_edges: usize,
}

pub struct Paths<'a> {
    ports: Ports,
    access: &'a [[Cost; 2]],
    longest: Cost,
    sets: DisjointSets,
    /// By the representative of each path's set.
    paths: Vec<Path>,
    /// By port, its number of forced edges.
    used: Vec<usize>,
}

impl<'a> Paths<'a> {
    /// `None` if the forced edges cannot all be part of a tour of at most `longest`.
    pub fn new(
        ports: Ports,
        edges: &[Edge],
        access: &'a [[Cost; 2]],
        longest: Cost,
    ) -> Option<Self> {
        let alone = |&[out, back]: &[Cost; 2]| Path { cities: 1, cost: out + back, depot_edges: 0 };
        let (sets, used) = (DisjointSets::new(ports.nodes), vec![0; ports.count()]);
        let mut paths =
            Self { ports, access, longest, sets, paths: access.iter().map(alone).collect(), used };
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
            joined.cost += self.paths[set].cost - self.access[node][replaced];
            joined.depot_edges += self.paths[set].depot_edges;
        }
        let closes_too_soon = joined.depot_edges == 2 && joined.cities + 1 < self.ports.nodes;
        (joined.cost <= self.longest && !closes_too_soon).then_some(joined)
    }
}

/// The tour that `edges` form. Every degree must be right.
pub fn route(ports: Ports, edges: &[Edge]) -> Route {
    let mut exits = vec![Vec::new(); ports.nodes];
    for edge in edges {
        let [from, to] = edge.ports.map(|port| ports.node(port));
        exits[from].push(to);
        exits[to].extend((!ports.directed).then_some(from));
    }
    let (mut route, mut previous, mut here) = (Route::new(), DEPOT, exits[DEPOT][0]);
    while here != DEPOT {
        route.push(here);
        let next = exits[here].iter().copied().find(|&next| next != previous).unwrap_or(DEPOT);
        (previous, here) = (here, next);
    }
    route
}
