//! A part of the solutions, with all that it takes to work on it.

use std::sync::Arc;

use super::cut::Cut;
use super::dual::{Evidence, Uses};
use super::model::{Edge, Model, Set};
use super::relaxation::Snapshot;
use crate::problem::Cost;
use crate::proof::journal::Case;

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
}

#[derive(Clone)]
pub struct Node {
    /// Its place in the journal, and what is yet to be entered there.
    pub case: Case,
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
    pub fn uses(&self, model: &Model, edge: Edge) -> Uses {
        let decided = self.decided.iter().find(|it| it.edge == edge);
        decided.copied().unwrap_or(Uses { edge, range: [0, model.most_uses(edge)] })
    }

    /// Becomes its child on one `side`.
    pub fn descend(&mut self, split: &Split, side: usize, longest: Cost) {
        self.depth += 1;
        match split {
            Split::Edge(uses, at_most) => {
                self.decided.retain(|it| it.edge != uses.edge);
                self.decided.push(Split::sides(*uses, *at_most)[side]);
            }
            Split::Set(set, passes) => {
                self.new_rows
                    .extend(Cut::branches(set, *passes).into_iter().nth(side).map(Arc::new));
                // Few passes through a set must be long ones.
                self.new_rows
                    .extend((side == 0).then(|| Arc::new(Cut::length(set.clone(), longest))));
            }
        }
    }
}
