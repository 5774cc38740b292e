//! A part of the solutions, with all that it takes to work on it.

use std::sync::Arc;

use super::cut::Cut;
use super::dual::Uses;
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
}

#[derive(Clone)]
pub struct Node {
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
    pub fn children(&self, split: &Split, longest: Cost) -> [Self; 2] {
        let mut children = [(); 2].map(|()| Self { depth: self.depth + 1, ..self.clone() });
        match split {
            Split::Edge(uses, at_most) => {
                for (child, side) in children.iter_mut().zip(Split::sides(*uses, *at_most)) {
                    child.decided.retain(|it| it.edge != side.edge);
                    child.decided.push(side);
                }
            }
            Split::Set(set, passes) => {
                for (child, side) in children.iter_mut().zip(Cut::branches(set, *passes)) {
                    child.new_rows.push(Arc::new(side));
                }
                children[0].new_rows.push(Arc::new(Cut::length(set.clone(), longest)));
            }
        }
        children
    }
}
