//! What is to be solved, and what counts as a solution.

mod instance;
mod matrix;
mod metric;
mod precision;
mod rules;
mod solution;

use std::ops::{Range, RangeInclusive};

pub use instance::{
    Distances, Id, Instance, MAX_COORDINATE, MAX_MATRIX_NODES, MAX_NODES, MAX_WEIGHT, Nodes,
};
pub use matrix::{Costs, Matrix};
pub use metric::{Metric, Point, degrees_east};
pub use rules::{Objective, Rules, Salesmen};
pub use solution::{Solution, legs};

use crate::error::{Error, Result};

/// A length in units of the instance's precision.
pub type Cost = i64;

/// The cities of one tour in visiting order, without the depot.
pub type Route = Vec<usize>;

pub const DEPOT: usize = 0;

/// The cost of a missing arc: more than any solution without one, since only matrices lack arcs
/// and their size and entries are limited; yet small enough to sum over every arc of a solution.
pub const MISSING: Cost = 1 << 48;

/// An [`Instance`] and the [`Rules`] that its tours must obey.
#[derive(Clone, Debug)]
pub struct Problem {
    instance: Instance,
    rules: Rules,
}

impl Problem {
    /// Fails if the rules contradict themselves. Rules that merely cannot be met on this instance
    /// are accepted, and solving then reports the problem infeasible.
    pub fn new(instance: Instance, rules: Rules) -> Result<Self> {
        rules.check().map_err(Error::Usage)?;
        Ok(Self { instance, rules })
    }

    /// The nodes and distances.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The salesmen, objective and stop limits.
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    pub(crate) fn objective(&self) -> Objective {
        self.rules.objective
    }

    pub(crate) fn node_count(&self) -> usize {
        self.instance.node_count()
    }

    pub(crate) fn cities(&self) -> Range<usize> {
        1..self.node_count()
    }

    /// The length that a salesman is charged for an arc: the way home is free on an open tour.
    #[inline]
    pub(crate) fn distance(&self, from: usize, to: usize) -> f64 {
        if self.rules.open && to == DEPOT { 0.0 } else { self.instance.distance(from, to) }
    }

    /// [`Self::distance`] as an integer, or [`MISSING`].
    #[inline]
    pub(crate) fn cost(&self, from: usize, to: usize) -> Cost {
        let distance = self.distance(from, to);
        if distance == f64::INFINITY { MISSING } else { self.instance.precision().cost(distance) }
    }

    pub(crate) fn has_arc(&self, from: usize, to: usize) -> bool {
        from != to && self.distance(from, to).is_finite()
    }

    /// What it saves to go straight from one city to another, and not through the depot.
    pub(crate) fn saving(&self, from: usize, to: usize) -> Cost {
        self.cost(from, DEPOT) + self.cost(DEPOT, to) - self.cost(from, to)
    }

    /// A lower bound on costs as one on lengths. Each arc may have been rounded up by almost a
    /// unit.
    pub(crate) fn bound_as_length(&self, bound: Cost) -> f64 {
        let precision = self.instance.precision();
        let rounding = if precision.is_exact() { 0 } else { 2 * self.node_count() as Cost };
        precision.length(bound.saturating_sub(rounding).max(0))
    }

    pub(crate) fn is_symmetric(&self) -> bool {
        self.instance.is_symmetric() && !self.rules.open
    }

    /// How many cities a salesman who leaves the depot may visit.
    pub(crate) fn stops(&self) -> RangeInclusive<usize> {
        let cities = self.cities().len();
        self.rules.min_stops.max(1)..=self.rules.max_stops.map_or(cities, |most| most.min(cities))
    }

    /// Whether the stop limits exclude a tour that the number of salesmen alone would allow.
    pub(crate) fn has_stop_limits(&self) -> bool {
        // Not the fewest tours that can share the cities: that number follows from the limits.
        let others = self.salesmen_out().start() - 1;
        *self.stops().start() > 1 || self.stops().end() + others < self.cities().len()
    }

    /// How many salesmen the rules send out, whatever the number of cities.
    fn salesmen_out(&self) -> RangeInclusive<usize> {
        match self.rules.salesmen {
            Salesmen::Exactly(count) if self.rules.min_stops > 0 => count..=count,
            Salesmen::Exactly(count) => 1..=count,
            Salesmen::Any => 1..=usize::MAX,
        }
    }

    /// How many salesmen can leave the depot. Empty if the cities cannot be shared out.
    pub(crate) fn tour_counts(&self) -> RangeInclusive<usize> {
        let (fewest, most) = self.salesmen_out().into_inner();
        let (cities, stops) = (self.cities().len(), self.stops());
        fewest.max(cities.div_ceil(*stops.end()))..=most.min(cities / stops.start())
    }

    /// Whether a solution may have fewer tours than there are salesmen to send.
    pub(crate) fn may_stay_home(&self) -> bool {
        let counts = self.tour_counts();
        counts.start() != counts.end()
    }

    /// The number of salesmen, for a method or encoding `user` that sends out every one.
    pub(crate) fn fixed_salesmen(&self, user: &str) -> Result<usize> {
        match self.rules.salesmen {
            Salesmen::Exactly(count) if self.rules.min_stops > 0 => Ok(count),
            _ => Err(Error::usage(format_args!(
                "`{user}` sends out a fixed number of salesmen, \
                 so it cannot honour the option `salesmen = any` or the option `min_stops = 0`"
            ))),
        }
    }

    /// Refuses an objective that `user`, a method or an encoding, is not made for.
    pub(crate) fn require_objective(&self, objective: Objective, user: &str) -> Result<()> {
        if self.objective() == objective {
            return Ok(());
        }
        Err(Error::usage(format_args!("`{user}` needs the option `objective = {objective}`")))
    }

    /// Why the cities cannot be shared out among the salesmen, whatever the distances.
    pub(crate) fn miscount(&self) -> Option<String> {
        let (cities, salesmen) = (self.cities().len(), self.rules.salesmen);
        self.tour_counts().is_empty().then(|| {
            let stops = match self.rules.max_stops {
                Some(most) => format!("{} to {most}", self.rules.min_stops),
                None => format!("at least {}", self.rules.min_stops),
            };
            format!(
                "{cities} cities cannot be shared by {salesmen} salesmen with {stops} stops each"
            )
        })
    }
}
