//! The tree search itself.

use itertools::iproduct;

use super::paths::{self, Paths};
use crate::deadline::{Deadline, OutOfTime};
use crate::graph::forest::{Ascent, Edge, Forest, Ports, State, Subproblem};
use crate::graph::shortest_paths;
use crate::problem::{Cost, Costs, DEPOT, MISSING, Matrix, Route};

/// A child starts from its parent's prices, which a few steps adapt to one edge more or less.
const CHILD_ASCENT: Ascent = Ascent { steps: 15, pace: 1.0, patience: 3 };

/// The root's prices serve the whole tree, so they are worth a long, patient ascent.
fn root_ascent(ports: Ports) -> Ascent {
    Ascent { steps: 100 + 4 * ports.count(), pace: 2.0, patience: 5 + ports.nodes / 8 }
}

/// A tour through all nodes that costs at most `limit` and that the caller `accepts`.
pub fn find_tour(
    matrix: &Matrix,
    limit: Cost,
    accepts: &dyn Fn(&[usize]) -> bool,
    deadline: &Deadline,
) -> Result<Option<Route>, OutOfTime> {
    let nodes = matrix.size();
    let ports = Ports { nodes, directed: !matrix.is_symmetric() };
    // An undirected tour of one city takes its edge to the depot twice.
    let wanted = |from, to| from < to || from > to && (ports.directed || nodes == 2);
    let arcs =
        iproduct!(0..nodes, 0..nodes).filter(|&(i, j)| wanted(i, j) && matrix.cost(i, j) < MISSING);
    let edges: Vec<Edge> = arcs.map(|(i, j)| ports.edge(i, j, matrix.cost(i, j))).collect();
    let limit = limit.min(edges.iter().map(|edge| edge.cost).max().unwrap_or(0) * nodes as Cost);
    let out = shortest_paths(nodes, DEPOT, |i, j| matrix.cost(i, j), deadline)?;
    let back = shortest_paths(nodes, DEPOT, |i, j| matrix.cost(j, i), deadline)?;
    let access = out.into_iter().zip(back).map(<[Cost; 2]>::from).collect();

    let open = vec![Subproblem { edges, prices: vec![0; ports.count()], tours: 1..=1 }];
    let mut search = Search { ports, limit, access, forest: Forest::new(ports), open };
    let mut ascent = root_ascent(ports);
    while let Some(node) = search.open.pop() {
        if let Some(route) = search.explore(node, ascent, accepts, deadline)? {
            return Ok(Some(route));
        }
        ascent = CHILD_ASCENT;
    }
    Ok(None)
}

struct Search {
    ports: Ports,
    limit: Cost,
    /// By node, lower bounds on the way from the depot and on the way back.
    access: Vec<[Cost; 2]>,
    forest: Forest,
    open: Vec<Subproblem>,
}

impl Search {
    /// Finds a tour in the node, or else discards it or replaces it with its children.
    fn explore(
        &mut self,
        mut node: Subproblem,
        ascent: Ascent,
        accepts: &dyn Fn(&[usize]) -> bool,
        deadline: &Deadline,
    ) -> Result<Option<Route>, OutOfTime> {
        deadline.check()?;
        if !self.propagate(&mut node)
            || !self.forest.ascend(&mut node, self.limit, ascent, deadline)?
        {
            return Ok(None);
        }
        if self.forest.is_tours() {
            let edges: Vec<Edge> = self.forest.edges().map(|index| node.edges[index]).collect();
            let route = paths::route(self.ports, &edges);
            if accepts(&route) {
                return Ok(Some(route));
            }
        }
        if let Some(edge) = self.most_doubtful_edge(&node) {
            self.forest.eliminate(&mut node, self.limit);
            self.branch(node, edge);
        }
        Ok(None)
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
    fn branch(&mut self, mut without: Subproblem, edge: Edge) {
        let is_it = |other: &Edge| other.ports == edge.ports && other.state == State::Free;
        // Elimination may have removed it, and then the node has no tour with it.
        let Some(index) = without.edges.iter().position(is_it) else {
            return self.open.push(without);
        };
        let mut with = without.clone();
        with.edges[index].state = State::Forced;
        without.edges.retain(|other| !is_it(other));
        self.open.extend(if edge.usage > 0.5 { [without, with] } else { [with, without] });
    }

    /// Forces and removes edges until nothing more follows. Returns false on a contradiction.
    fn propagate(&self, subproblem: &mut Subproblem) -> bool {
        let (ports, degree) = (self.ports, self.ports.degree());
        let edges = &mut subproblem.edges;
        loop {
            let Some(paths) = Paths::new(ports, edges, &self.access, self.limit) else {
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
