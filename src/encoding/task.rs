//! A problem paired with an encoding, and the vocabulary that all encoders share.

use itertools::Itertools;

use super::{Arc, Body, Encoding};
use crate::formula::{Emit, Lit, Sink, Size, Weight};
use crate::problem::{Objective, Problem};

/// A problem that an encoding can state.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub encoding: &'static Encoding,
    pub problem: &'a Problem,
    pub(super) salesmen: usize,
}

impl Task<'_> {
    pub fn estimate(&self) -> Size {
        (self.encoding.estimate)(self)
    }

    pub fn is_exact(&self) -> bool {
        (self.encoding.is_exact)(self.problem)
    }

    pub fn is_clausal(&self) -> bool {
        matches!(self.encoding.body, Body::Clauses { .. })
    }

    pub fn is_linear(&self) -> bool {
        matches!(self.encoding.body, Body::Linear(_))
    }

    /// Gives the clauses to a sink. Formulations that are not clausal have none.
    pub fn encode(&self, sink: &mut dyn Sink) -> Emit {
        match self.encoding.body {
            Body::Clauses { encode, .. } => encode(self, sink),
            Body::Linear(_) | Body::Sequence => Ok(()),
        }
    }

    pub(super) fn node_count(&self) -> usize {
        self.problem.node_count()
    }

    /// The papers' `n` and `m`, for closed forms.
    pub(super) fn dimensions(&self) -> (f64, f64) {
        (self.node_count() as f64, self.salesmen as f64)
    }

    /// All ordered pairs of different cities.
    pub(super) fn city_pairs(&self) -> impl Iterator<Item = Arc> + Clone + use<> {
        self.problem.cities().cartesian_product(self.problem.cities()).filter(|(i, j)| i != j)
    }

    /// The cities other than `city`.
    pub(super) fn cities_but(&self, city: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        self.problem.cities().filter(move |&other| other != city)
    }

    /// The nodes other than `node`.
    pub(super) fn nodes_but(&self, node: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        (0..self.node_count()).filter(move |&other| other != node)
    }

    /// The arcs that are not missing.
    pub(super) fn arcs(&self) -> impl Iterator<Item = Arc> + Clone {
        let nodes = 0..self.node_count();
        nodes.clone().cartesian_product(nodes).filter(|&(i, j)| self.problem.has_arc(i, j))
    }

    /// Charges `salesman` for `arc` unless `clause` holds. Under min-sum all pay from one purse.
    pub(super) fn charge(
        &self,
        sink: &mut dyn Sink,
        salesman: usize,
        (from, to): Arc,
        clause: &[Lit],
    ) -> Emit {
        let group = if self.problem.objective() == Objective::MinMax { salesman } else { 0 };
        match self.problem.cost(from, to) {
            cost if cost == 0 || !self.problem.has_arc(from, to) => Ok(()),
            cost => sink.soft(group, cost as Weight, clause),
        }
    }

    /// Holds the number of true `visits` to the stop limits, if there are any.
    pub(super) fn limit_stops(&self, sink: &mut dyn Sink, visits: &[Lit]) -> Emit {
        if self.problem.has_stop_limits() {
            sink.count_within(visits, self.problem.stops())
        } else {
            Ok(())
        }
    }

    /// Whose city this is when the cities are dealt out in order, in blocks of equal size.
    pub(super) fn balanced_salesman(&self, city: usize) -> usize {
        (city - 1) * self.salesmen / self.problem.cities().len()
    }
}
