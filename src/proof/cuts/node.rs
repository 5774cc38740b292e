//! A part of the solutions, with all that it takes to work on it.

use std::sync::Arc;

use super::cut::Cut;
use super::dual::{Evidence, Uses};
use super::model::{Edge, Set};
use super::relaxation::Snapshot;
use crate::problem::Cost;

/// A question that parts the solutions in two.
#[derive(Clone, Debug)]
pub enum Split {
    /// Is the edge used at most so often? It is known to be within the range.
    Edge(Uses, u8),
    /// Are there at most so many passes through these cities?
    Set(Set, usize),
}

impl Split {
    /// What each answer leaves of an edge's range.
    pub fn sides(Uses { edge, range }: Uses, at_most: u8) -> [Uses; 2] {
        assert!((range[0]..range[1]).contains(&at_most));
        [[range[0], at_most], [at_most + 1, range[1]]].map(|range| Uses { edge, range })
    }

    /// Adds what holds on one `side` to what is `decided` of edges, or to the `rows`.
    pub fn take(&self, side: usize, decided: &mut Vec<Uses>, rows: &mut Vec<Arc<Cut>>) {
        match self {
            Self::Edge(uses, at_most) => {
                decided.retain(|it| it.edge != uses.edge);
                decided.push(Self::sides(*uses, *at_most)[side]);
            }
            Self::Set(set, passes) => {
                rows.extend(Cut::branches(set, *passes).into_iter().nth(side).map(Arc::new))
            }
        }
    }
}

#[derive(Clone)]
pub struct Node {
    /// Its place in the tree's record, and what is yet to be entered there.
    pub index: usize,
    pub evidence: Option<Evidence>,
    /// No solution within the cutoff has a smaller total.
    pub bound: Cost,
    pub depth: usize,
    /// No solution within the cutoff uses another edge.
    pub edges: Arc<Vec<Edge>>,
    /// An entry for each edge that was branched on.
    pub decided: Vec<Uses>,
    /// The program to start from, which holds the earlier branchings on sets, and rows to add to it.
    pub start: Arc<Snapshot>,
    pub new_rows: Vec<Arc<Cut>>,
}

impl Node {
    /// They are numbered from `first`.
    pub fn children(&self, split: &Split, first: usize, longest: Cost) -> [Self; 2] {
        [0, 1].map(|side| {
            let mut child = Self { index: first + side, depth: self.depth + 1, ..self.clone() };
            split.take(side, &mut child.decided, &mut child.new_rows);
            // Few passes through a set must be long ones.
            if let (Split::Set(set, _), 0) = (split, side) {
                child.new_rows.push(Arc::new(Cut::length(set.clone(), longest)));
            }
            child
        })
    }
}
