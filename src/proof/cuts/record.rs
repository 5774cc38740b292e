//! The proof that a tree amounts to: its branchings, and the multipliers of each node.
//!
//! It needs no LP solver to be checked. Debug builds keep one for every tree and replay it, which
//! catches any step that the search takes without a reason.

use std::sync::Arc;

use super::cut::{Cut, Kind};
use super::dual::{Dual, Evidence, Uses, ceiling};
use super::model::{Edge, Model};
use super::node::Split;
use crate::problem::{Cost, Cutoff};

/// Whether records are kept.
pub const IS_KEPT: bool = cfg!(debug_assertions);

#[derive(Default)]
pub struct Entry {
    pub evidence: Evidence,
    /// With the index of its first child, which the second follows.
    pub split: Option<(Split, usize)>,
}

/// The root first.
#[derive(Default)]
pub struct Record(pub Vec<Entry>);

/// What holds at a node.
#[derive(Clone)]
struct Place {
    index: usize,
    bound: Cost,
    edges: Arc<Vec<Edge>>,
    decided: Vec<Uses>,
    branches: Vec<Arc<Cut>>,
}

impl Record {
    /// The total that every solution within the `cutoff` reaches, given the lemmas for tours of at
    /// most `longest`. Panics if a node uses a cut that does not hold there.
    pub fn replay(&self, model: &Model, cutoff: Cutoff, longest: Cost) -> Cost {
        let edges = Arc::new(model.usable_edges(cutoff.longest));
        let mut open =
            vec![Place { index: 0, bound: 0, edges, decided: Vec::new(), branches: Vec::new() }];
        let mut least = Cost::MAX;
        while let Some(mut place) = open.pop() {
            let Entry { evidence, split } = &self.0[place.index];
            let price = |dual: &Dual, place: &Place| {
                assert!(dual.cuts.iter().all(|(cut, _)| match &cut.kind {
                    Kind::Branch => place.branches.iter().any(|taken| taken.is_same(cut)),
                    Kind::Reach(lemma) =>
                        lemma.longest >= longest && lemma.core.is_subset(&model.members),
                    _ => cut.holds_at(model, cutoff.longest),
                }));
                dual.price(model, &place.edges, &place.decided)
            };
            for dual in &evidence.narrowings {
                place.edges =
                    Arc::new(price(dual, &place).possible(&place.edges, cutoff.total).collect());
            }
            if let Some(dual) = &evidence.best {
                place.bound = place.bound.max(ceiling(price(dual, &place).bound));
            }
            match split {
                Some((split, first)) => open.extend([0, 1].map(|side| {
                    let mut child = Place { index: first + side, ..place.clone() };
                    split.take(side, &mut child.decided, &mut child.branches);
                    child
                })),
                None => least = least.min(place.bound),
            }
        }
        least
    }
}
