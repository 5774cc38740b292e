//! What is to be solved, and what counts as a solution.

mod cost;
mod instance;
mod matrix;
mod metric;
mod precision;
mod refine;
mod rules;
mod solution;
mod status;

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

pub use cost::{Cost, DEPOT, MISSING, Route, legs};
pub use instance::{
    Distances, Id, Instance, MAX_COORDINATE, MAX_MATRIX_NODES, MAX_NODES, MAX_WEIGHT, Nodes,
};
pub use matrix::{Costs, Matrix};
pub use metric::{Metric, Point, degrees_east};
pub use precision::{Precision, Resolution};
pub use rules::{KnownRules, Objective, Rules, Salesmen};
pub use solution::Solution;
pub use status::{Assessment, Bound, Status};

use crate::error::{Error, Result};

/// An [`Instance`] and the [`Rules`] that its tours must obey.
#[derive(Clone, Debug)]
pub struct Problem {
    instance: Arc<Instance>,
    rules: Rules,
    precision: Precision,
}

impl Problem {
    /// Fails if the rules contradict themselves. Rules that merely cannot be met on this instance
    /// are accepted, and solving then reports the problem infeasible.
    pub fn new(instance: Instance, rules: Rules) -> Result<Self> {
        rules.check().map_err(Error::Usage)?;
        Ok(Self { precision: instance.own_precision(), instance: Arc::new(instance), rules })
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
        self.precision.cost(self.distance(from, to))
    }

    pub(crate) fn has_arc(&self, from: usize, to: usize) -> bool {
        from != to && self.cost(from, to) != MISSING
    }

    /// Whether no arc is missing.
    pub(crate) fn is_complete(&self) -> bool {
        self.instance.is_complete() && self.precision.resolution().longest_arc.is_none()
    }

    pub(crate) fn precision(&self) -> Precision {
        self.precision
    }

    /// More than any solution costs. Only a matrix can lack arcs, and so be infeasible.
    pub(crate) fn ceiling(&self) -> Cost {
        if self.instance.points().is_some() { Cost::MAX / 2 } else { MISSING }
    }

    /// A length that every tour through `city` reaches if the distances are unrounded ones between
    /// points, which obey the triangle inequality; otherwise 0.
    pub(crate) fn unrounded_round_trip(&self, city: usize) -> f64 {
        /// The great circle between antipodes is only computed to half the digits of an `f64`.
        const ERROR: f64 = 1e-7;
        let direct = self.distance(DEPOT, city) + self.distance(city, DEPOT);
        match self.instance.points() {
            Some((Metric::Exact, _)) => direct,
            Some((Metric::Haversine, _)) => direct * (1.0 - ERROR),
            _ => 0.0,
        }
    }

    /// What it saves to go straight from one city to another, and not through the depot.
    pub(crate) fn saving(&self, from: usize, to: usize) -> Cost {
        self.cost(from, DEPOT) + self.cost(DEPOT, to) - self.cost(from, to)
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
