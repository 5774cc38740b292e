//! What a formulation is, its pairing with a problem, and the vocabulary that all encoders share.

use itertools::Itertools;

use super::name::Encoding;
use crate::formula::linear::LpWriter;
use crate::formula::{Emit, Format, Lit, Model, Sink, Size, Weight};
use crate::problem::{Cost, Feature, Objective, Problem, UNLIMITED};

/// An encoding whose formula follows from the problem alone.
pub struct Formulation {
    pub encoding: Encoding,
    /// What the formulation can state.
    pub features: &'static [Feature],
    /// Whether every solution has a model. If not, a solver's proof says nothing of the problem.
    pub(super) is_exact: fn(&Problem) -> bool,
    /// The size from closed forms, in time far below that of writing.
    pub(super) estimate: fn(&Task) -> Size,
    pub(super) body: Body,
}

pub(super) enum Body {
    Clauses {
        encode: fn(&Task, &mut dyn Sink) -> Emit,
        decode: fn(&Task, &Model) -> Emit<Vec<Leg>>,
        balance: Option<Balance>,
    },
    /// Its arc variables are `x_from_to`, with any further indices after those.
    Linear(fn(&Task, &mut LpWriter, Option<Cost>) -> Emit),
    /// Its solvers report direct successors as `x_from_to`.
    Sequence,
}

/// Gives the literals under which each salesman has an equal share of the cities.
pub(super) type Balance = fn(&Task) -> Emit<Vec<Lit>>;

/// An arc by its tail and head.
pub(super) type Link = (usize, usize);

/// An arc with its salesman, who matters only at the depot and among unequal salesmen.
pub(super) type Leg = (Link, usize);

impl Formulation {
    /// The formats it can be written in, the most natural first.
    pub fn formats(&self) -> &'static [Format] {
        match self.body {
            Body::Clauses { .. } => &[
                Format::Gwcnf,
                Format::Wcnf,
                Format::WcnfOld,
                Format::Opb,
                Format::OpbClauses,
                Format::Cnf,
            ],
            Body::Linear(_) => &[Format::Lp],
            Body::Sequence => &[Format::Cpo, Format::CpJson],
        }
    }
}

/// The position of the pair `(i, j)`, `i != j`, among all such pairs of `count` things.
#[inline]
pub(super) fn pair_index(i: usize, j: usize, count: usize) -> usize {
    debug_assert!(i != j && i < count && j < count);
    i * (count - 1) + j - usize::from(j > i)
}

/// A problem that an encoding can state.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub formulation: &'static Formulation,
    pub problem: &'a Problem,
    pub(super) salesmen: usize,
}

impl Task<'_> {
    pub fn name(&self) -> &'static str {
        self.formulation.encoding.name()
    }

    /// The bound to write: `bound`, and under min-max a length limit that all salesmen share.
    pub fn bound_with_limit(&self, bound: Option<Cost>) -> Option<Cost> {
        bound.into_iter().chain(self.limit_on_longest()).min()
    }

    pub(super) fn limit_on_longest(&self) -> Option<Cost> {
        let limit = self.problem.kinds()[0].max_cost;
        let is_bound = self.problem.objective() == Objective::MinMax && !self.problem.is_mixed();
        (is_bound && limit < UNLIMITED).then_some(limit)
    }

    pub fn estimate(&self) -> Size {
        (self.formulation.estimate)(self)
    }

    pub fn is_exact(&self) -> bool {
        (self.formulation.is_exact)(self.problem)
    }

    pub fn is_clausal(&self) -> bool {
        matches!(self.formulation.body, Body::Clauses { .. })
    }

    pub fn is_linear(&self) -> bool {
        matches!(self.formulation.body, Body::Linear(_))
    }

    /// Gives the clauses to a sink. Formulations that are not clausal have none.
    pub fn encode(&self, sink: &mut dyn Sink) -> Emit {
        match self.formulation.body {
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
    pub(super) fn city_pairs(&self) -> impl Iterator<Item = Link> + Clone + use<> {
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
    pub(super) fn arcs(&self) -> impl Iterator<Item = Link> + Clone {
        let nodes = 0..self.node_count();
        nodes.clone().cartesian_product(nodes).filter(|&(i, j)| self.problem.has_arc(i, j))
    }

    /// Charges `salesman` for `arc` unless `clause` holds. Under min-sum all pay from one purse.
    pub(super) fn charge(
        &self,
        sink: &mut dyn Sink,
        salesman: usize,
        (from, to): Link,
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
