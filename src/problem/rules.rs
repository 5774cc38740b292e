//! What the tours must obey, and what is minimised.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::MAX_NODES;

/// What is minimised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[value(rename_all = "lower")]
#[non_exhaustive]
pub enum Objective {
    /// The length of the longest tour.
    #[default]
    MinMax,
    /// The total length of all tours.
    MinSum,
}

impl Objective {
    /// The objective's value for tours of these lengths.
    pub(crate) fn of<T>(self, lengths: impl IntoIterator<Item = T>) -> T
    where
        T: Default + PartialOrd + std::ops::Add<Output = T>,
    {
        lengths.into_iter().fold(T::default(), |value, length| match self {
            Self::MinSum => value + length,
            Self::MinMax if length > value => length,
            Self::MinMax => value,
        })
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::MinMax => "minmax",
            Self::MinSum => "minsum",
        })
    }
}

/// How many salesmen there are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Salesmen {
    /// As many as give the least total. Only for [`Objective::MinSum`].
    Any,
    /// This many. All leave the depot unless [`Rules::min_stops`] is 0.
    #[serde(untagged)]
    Exactly(usize),
}

impl FromStr for Salesmen {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.eq_ignore_ascii_case("any") {
            return Ok(Self::Any);
        }
        text.parse().map(Self::Exactly).map_err(|_| "expected a whole number or `any`")
    }
}

impl fmt::Display for Salesmen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exactly(count) => count.fmt(f),
            Self::Any => f.write_str("any"),
        }
    }
}

/// Everything about a problem other than its distances.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rules {
    /// How many salesmen there are.
    pub salesmen: Salesmen,
    /// What is minimised.
    pub objective: Objective,
    /// The fewest cities on a tour. With 0, a salesman may stay at the depot.
    pub min_stops: usize,
    /// The most cities on a tour.
    pub max_stops: Option<usize>,
    /// Whether tours end at their last city instead of returning to the depot.
    pub open: bool,
}

/// [`Rules`] as a file must state them. To pass over a rule would be to solve another problem.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Rules", deny_unknown_fields)]
pub struct KnownRules {
    salesmen: Salesmen,
    objective: Objective,
    min_stops: usize,
    max_stops: Option<usize>,
    open: bool,
}

impl Rules {
    /// Closed tours of at least one city each, with the longest minimised.
    pub fn new(salesmen: Salesmen) -> Self {
        Self { salesmen, objective: Objective::MinMax, min_stops: 1, max_stops: None, open: false }
    }

    pub(super) fn check(&self) -> Result<(), String> {
        match (self.salesmen, self.max_stops) {
            (Salesmen::Exactly(count), _) if !(1..=MAX_NODES).contains(&count) => {
                Err(format!("the number of salesmen must be between 1 and {MAX_NODES}"))
            }
            (Salesmen::Any, _) if self.objective == Objective::MinMax => {
                Err("the option `salesmen = any` needs the option `objective = minsum`; \
                     for at most M salesmen, give M and the option `min_stops = 0`"
                    .into())
            }
            (_, Some(most)) if most < self.min_stops.max(1) => {
                Err(format!("the option `max_stops` must be at least {}", self.min_stops.max(1)))
            }
            _ => Ok(()),
        }
    }
}
