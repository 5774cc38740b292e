//! The tree search itself.

use std::ops::RangeInclusive;

use itertools::iproduct;

use super::paths::{self, TourLimits};
use crate::deadline::{Deadline, OutOfTime};
use crate::graph::forest::{Ascent, Edge, Forest, Ports, State, Subproblem};
use crate::problem::{Cost, Costs, DEPOT, MISSING, Matrix, Route};

/// The most that a solution may cost. It may fall from one call to the next, but not rise.
#[derive(Clone, Copy, Debug)]
pub struct Cutoff {
    pub total: Cost,
    pub longest: Cost,
}

/// A child starts from its parent's prices, which a few steps adapt to one edge more or less.
const CHILD_ASCENT: Ascent = Ascent { steps: 15, pace: 1.0, patience: 3 };

/// The root's prices serve the whole tree, so they are worth a long, patient ascent.
fn root_ascent(ports: Ports) -> Ascent {
    Ascent { steps: 100 + 4 * ports.count(), pace: 2.0, patience: 5 + ports.nodes / 8 }
}

struct Node {
    subproblem: Subproblem,
    /// A lower bound on the total, from the parent.
    bound: Cost,
    is_root: bool,
}

pub struct Brancher {
    ports: Ports,
    limits: TourLimits,
    /// By node, lower bounds on the way from the depot and on the way back.
    access: Vec<[Cost; 2]>,
    /// No solution costs more than this.
    ceiling: Cost,
    forest: Forest,
    open: Vec<Node>,
}

impl Brancher {
    pub fn new(matrix: &Matrix, tours: RangeInclusive<usize>, limits: TourLimits) -> Self {
        let stops = &limits.stops;
        let nodes = matrix.size();
        let ports = Ports { nodes, directed: !matrix.is_symmetric() };
        // An undirected tour of one city takes its edge to the depot twice.
        let wanted = |from, to| {
            from < to || from > to && (ports.directed || to == DEPOT && *stops.start() == 1)
        };
        let arcs = iproduct!(0..nodes, 0..nodes)
            .filter(|&(i, j)| wanted(i, j) && matrix.cost(i, j) < MISSING);
        let edges: Vec<Edge> = arcs.map(|(i, j)| ports.edge(i, j, matrix.cost(i, j))).collect();
        let ceiling =
            edges.iter().map(|edge| edge.cost).max().unwrap_or(0) * (nodes + tours.end()) as Cost;

        let reach = |cost: &dyn Fn(usize, usize) -> Cost| {
            crate::graph::shortest_paths(nodes, DEPOT, cost, &Deadline::never())
                .unwrap_or_else(|_| vec![0; nodes])
        };
        let (out, back) = (reach(&|i, j| matrix.cost(i, j)), reach(&|i, j| matrix.cost(j, i)));
        let access = out.into_iter().zip(back).map(<[Cost; 2]>::from).collect();

        let subproblem = Subproblem { edges, prices: vec![0; ports.count()], tours };
        let open = vec![Node { subproblem, bound: 0, is_root: true }];
        Self { ports, limits, access, ceiling, forest: Forest::new(ports), open }
    }

    /// A lower bound on the total of every solution within the limits that is not yet listed.
    pub fn bound(&self) -> Option<Cost> {
        self.open.iter().map(|node| node.bound).min()
    }

    /// The edges that the open nodes hold, which is what the search's memory goes to.
    pub fn stored_edges(&self) -> usize {
        self.open.iter().map(|node| node.subproblem.edges.len()).sum()
    }

    /// A solution within the limits all of whose routes the caller `accepts`, or `None` once there
    /// is none. The same solution is returned until the cutoff excludes it.
    pub fn next_solution(
        &mut self,
        cutoff: Cutoff,
        accepts: &dyn Fn(&[usize]) -> bool,
        deadline: &Deadline,
    ) -> Result<Option<Vec<Route>>, OutOfTime> {
        let cutoff = Cutoff { total: cutoff.total.min(self.ceiling), ..cutoff };
        while let Some(mut node) = self.open.pop() {
            match self.explore(&mut node, cutoff, accepts, deadline) {
                Ok(None) => {}
                paused => {
                    self.open.push(node);
                    return paused;
                }
            }
        }
        Ok(None)
    }

    /// Finds a solution in the node, or else discards it or replaces it with its children.
    fn explore(
        &mut self,
        node: &mut Node,
        cutoff: Cutoff,
        accepts: &dyn Fn(&[usize]) -> bool,
        deadline: &Deadline,
    ) -> Result<Option<Vec<Route>>, OutOfTime> {
        deadline.check()?;
        let subproblem = &mut node.subproblem;
        if node.bound > cutoff.total || !self.propagate(subproblem, cutoff.longest) {
            return Ok(None);
        }
        let ascent = if node.is_root { root_ascent(self.ports) } else { CHILD_ASCENT };
        if !self.forest.ascend(subproblem, cutoff.total, ascent, deadline)? {
            return Ok(None);
        }
        node.bound = node.bound.max(self.forest.bound());
        let (fewest, most) = subproblem.tours.clone().into_inner();
        if fewest < most {
            let best = self.forest.tours;
            let parts = [best + 1..=most, fewest..=best - 1, best..=best];
            for tours in parts.into_iter().filter(|part| !part.is_empty()) {
                self.open
                    .push(Node { subproblem: Subproblem { tours, ..subproblem.clone() }, ..*node });
            }
            return Ok(None);
        }
        let edge = if self.forest.is_tours() {
            match self.inspect_tours(subproblem, cutoff.longest, accepts) {
                Ok(routes) => return Ok(Some(routes)),
                Err(free_edge) => free_edge,
            }
        } else {
            self.most_doubtful_edge(subproblem)
        };
        if let Some(edge) = edge {
            self.forest.eliminate(subproblem, cutoff.total);
            self.branch(node, edge);
        }
        Ok(None)
    }

    /// The forest as routes if they all obey the limits, or else a free edge of one that does not.
    fn inspect_tours(
        &self,
        subproblem: &Subproblem,
        longest: Cost,
        accepts: &dyn Fn(&[usize]) -> bool,
    ) -> Result<Vec<Route>, Option<Edge>> {
        let edges: Vec<Edge> = self.forest.edges().map(|index| subproblem.edges[index]).collect();
        let mut routes = Vec::new();
        for (route, legs) in paths::tours(self.ports, &edges) {
            if !self.limits.allow(&route)
                || !accepts(&route)
                || legs.iter().map(|edge| edge.cost).sum::<Cost>() > longest
            {
                return Err(legs
                    .into_iter()
                    .filter(|edge| edge.state == State::Free)
                    .max_by_key(|edge| edge.cost));
            }
            routes.push(route);
        }
        Ok(routes)
    }

    /// The free edge of the forest that recent forests disagreed on most, long edges first.
    fn most_doubtful_edge(&self, subproblem: &Subproblem) -> Option<Edge> {
        let doubt =
            |edge: &Edge| (edge.usage * (1.0 - edge.usage) + 1e-4) * (edge.cost as f32 + 1.0);
        let edges = self.forest.edges().map(|index| subproblem.edges[index]);
        edges.filter(|edge| edge.state == State::Free).max_by(|a, b| doubt(a).total_cmp(&doubt(b)))
    }

    /// One child takes the edge. The other takes neither it nor a free twin, which would be the
    /// same.
    fn branch(&mut self, node: &Node, edge: Edge) {
        let is_it = |other: &Edge| other.ports == edge.ports && other.state == State::Free;
        let (mut with, mut without) = (node.subproblem.clone(), node.subproblem.clone());
        let taken = with.edges.iter_mut().find(|other| is_it(other));
        // Elimination may have removed it, and then the node has no solution with it.
        let Some(taken) = taken else {
            return self.open.push(Node { subproblem: without, bound: node.bound, is_root: false });
        };
        taken.state = State::Forced;
        without.edges.retain(|other| !is_it(other));
        let children = if edge.usage > 0.5 { [without, with] } else { [with, without] };
        self.open.extend(children.map(|subproblem| Node {
            subproblem,
            bound: node.bound,
            is_root: false,
        }));
    }

    /// Forces and removes edges until nothing more follows. Returns false on a contradiction.
    fn propagate(&self, subproblem: &mut Subproblem, longest: Cost) -> bool {
        let (ports, degree) = (self.ports, self.ports.degree());
        let edges = &mut subproblem.edges;
        loop {
            let Some(paths) = paths::Paths::new(ports, edges, &self.access, &self.limits, longest)
            else {
                return false;
            };
            edges.retain(|edge| edge.state == State::Forced || paths.can_take(edge));
            let mut available = vec![0; ports.count()];
            for port in edges.iter().flat_map(|edge| edge.ports) {
                available[port as usize] += 1;
            }
            available[..ports.first_city()].fill(usize::MAX);
            if available.iter().any(|&count| count < degree) {
                return false;
            }
            let needed = |edge: &&mut Edge| {
                edge.state == State::Free
                    && edge.ports.iter().any(|&p| available[p as usize] == degree)
            };
            let mut is_stable = true;
            for edge in edges.iter_mut().filter(needed) {
                (edge.state, is_stable) = (State::Forced, false);
            }
            if is_stable {
                return true;
            }
        }
    }
}
