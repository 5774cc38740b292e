//! The open nodes of one refutation.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::sync::Arc;

use itertools::Itertools;

use super::cut::Cut;
use super::dual::Evidence;
use super::model::{Edge, Model};
use super::node::Node;
use super::params::PARAMS;
use super::record::{Entry, IS_KEPT, Record};
use super::relaxation::Snapshot;
use super::solver::{Solver, Task, Verdict};
use crate::graph::Neighbours;
use crate::problem::{Cost, DEPOT, Route};

/// The lowest bound first, and of those the deepest.
struct Ranked(Node);

impl Ranked {
    fn key(&self) -> impl Ord {
        (Reverse(self.0.bound), self.0.depth)
    }
}

impl Ord for Ranked {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Ranked {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ranked {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Ranked {}

/// Why the work on a tree stopped.
pub enum Stop {
    /// No node is left.
    Refuted,
    /// The same tours are found again until the cutoff excludes them.
    Tours(Vec<Route>),
    Paused,
    Stuck,
}

pub struct Tree {
    waiting: BinaryHeap<Ranked>,
    /// Nodes that go before the waiting ones, the last first.
    urgent: Vec<Node>,
    /// The program with which the root was left.
    pub root: Arc<Snapshot>,
    pub splits: usize,
    /// Empty unless records are kept.
    pub record: Record,
}

impl Tree {
    /// For tours of at most `longest`. Its program starts with the `columns` and `cuts` that are
    /// known to matter.
    pub fn new(model: &Model, longest: Cost, columns: &[Edge], cuts: Vec<Arc<Cut>>) -> Self {
        let vertices = model.vertices().collect_vec();
        let mut first = columns.to_vec();
        for is_outward in [true, false].into_iter().take(1 + usize::from(model.is_directed())) {
            let edge = |own: usize, other: usize| match is_outward {
                true => model.edge(vertices[own], vertices[other]),
                false => model.edge(vertices[other], vertices[own]),
            };
            let near = Neighbours::nearest(vertices.len(), PARAMS.first_neighbours, |a, b| {
                model.cost(edge(a, b))
            });
            for own in 0..vertices.len() {
                first.extend(near.of(own).iter().map(|&other| edge(own, other as usize)));
            }
            let at_depot = (1..vertices.len()).map(|city| edge(DEPOT, city));
            first.extend(
                at_depot.k_smallest_by_key(4 * model.tours.end(), |&edge| model.cost(edge)),
            );
        }
        first.retain(|&edge| model.has(edge) && model.is_usable(edge, longest));
        let columns = first.into_iter().sorted_unstable().dedup().collect();
        let start = Arc::new(Snapshot { columns, cuts, basis: Vec::new() });
        let edges = Arc::new(model.usable_edges(longest));
        let root = Node {
            index: 0,
            evidence: IS_KEPT.then(Evidence::default),
            bound: 0,
            depth: 0,
            edges,
            decided: Vec::new(),
            start: Arc::clone(&start),
            new_rows: Vec::new(),
        };
        Self {
            waiting: BinaryHeap::new(),
            urgent: vec![root],
            root: start,
            splits: 0,
            record: Record(IS_KEPT.then(Entry::default).into_iter().collect()),
        }
    }

    /// No solution within the cutoff has a smaller total. `None` if there is none at all.
    pub fn bound(&self) -> Option<Cost> {
        self.urgent.iter().chain(self.waiting.peek().map(|it| &it.0)).map(|node| node.bound).min()
    }

    /// Works on the node that is next. `None` if there may be more to do.
    pub fn step(&mut self, solver: &mut Solver, task: &Task, dives: bool) -> Option<Stop> {
        let Some(mut node) = self.urgent.pop().or_else(|| self.waiting.pop().map(|it| it.0)) else {
            return Some(Stop::Refuted);
        };
        if node.bound > task.cutoff.total {
            return None;
        }
        let verdict = solver.solve(&mut node, task);
        if node.depth == 0 {
            self.root = Arc::clone(&node.start);
        }
        self.enter(&mut node, &verdict);
        let stop = match verdict {
            Verdict::Closed => return None,
            Verdict::Split(split) => {
                let children = node.children(&split, 2 * self.splits + 1, task.cutoff.longest);
                self.splits += 1;
                // Depth first needs no more memory, and comes to solutions sooner.
                match dives || self.waiting.len() >= PARAMS.most_waiting {
                    true => self.urgent.extend(children),
                    false => self
                        .waiting
                        .extend(children.into_iter().chain(self.urgent.drain(..)).map(Ranked)),
                }
                return None;
            }
            Verdict::Tours(routes) => Stop::Tours(routes),
            Verdict::Paused => Stop::Paused,
            Verdict::Stuck => Stop::Stuck,
        };
        self.urgent.push(node);
        Some(stop)
    }

    fn enter(&mut self, node: &mut Node, verdict: &Verdict) {
        let Some(Evidence { narrowings, best }) = node.evidence.as_mut().map(std::mem::take) else {
            return;
        };
        let entries = &mut self.record.0;
        let (first_child, entry) = (entries.len(), &mut entries[node.index]);
        entry.evidence.narrowings.extend(narrowings);
        entry.evidence.best = best.or(entry.evidence.best.take());
        if let Verdict::Split(split) = verdict {
            entry.split = Some((split.clone(), first_child));
            entries.resize_with(first_child + 2, Entry::default);
        }
    }
}
