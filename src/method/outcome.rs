//! What a run found, and what it took.

use serde::{Deserialize, Serialize};

use crate::certificate::Certificate;
use crate::encoding::partition::Lessons;
use crate::formula::Size;
use crate::problem::{Precision, Solution, Status};

/// Why a run stopped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Ending {
    /// The method had nothing more to do.
    #[default]
    Finished,
    TimeOut,
    MemoryOut,
    Interrupted,
    TooLarge,
    Crash,
    Garbled,
    WrongAnswer,
    /// The input or the options were refused.
    Refused,
}

impl Ending {
    /// Whether something went wrong, as opposed to a limit being reached.
    pub fn is_failure(self) -> bool {
        matches!(self, Self::Crash | Self::Garbled | Self::WrongAnswer | Self::Refused)
    }

    pub fn after(error: &crate::Error) -> Self {
        match error {
            crate::Error::TooLarge(_) => Self::TooLarge,
            crate::Error::Garbled(_) => Self::Garbled,
            crate::Error::Invalid(_) => Self::WrongAnswer,
            crate::Error::Crash(_) | crate::Error::Io { .. } => Self::Crash,
            crate::Error::Input { .. } | crate::Error::Usage(_) => Self::Refused,
        }
    }
}

/// What only some methods can tell of their run.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    pub ending: Ending,
    pub encoding: Option<String>,
    pub solver: Option<String>,
    pub solver_version: Option<String>,
    pub size: Option<Size>,
    pub encode_seconds: f64,
    /// Of the solver's processes, in bytes.
    pub solver_memory: u64,
    pub iterations: Option<u64>,
    /// The value of the heuristic solution that the method's exact part set out from.
    pub start_value: Option<f64>,
    /// The formula that proves the lower bound, if a certificate was asked for.
    pub lessons: Option<Lessons>,
}

/// The result of [`solve`](crate::solve).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// What is known of the problem.
    pub status: Status,
    /// The best tours found.
    pub solution: Option<Solution>,
    /// No solution has a smaller value.
    pub lower_bound: f64,
    /// Why the problem is infeasible, if it is.
    pub cause: Option<String>,
    /// The wall-clock time taken.
    pub seconds: f64,
    pub(crate) method: String,
    /// What the method worked to in the end.
    pub(crate) precision: Precision,
    pub(crate) certificate: Option<Certificate>,
    pub(crate) found_by: Option<String>,
    pub(crate) proved_by: Option<String>,
    /// The seconds and value of each improvement.
    pub(crate) history: Vec<(f64, f64)>,
    pub(crate) statistics: Statistics,
}

impl Outcome {
    /// The share of the solution's value that is not proven necessary.
    pub(crate) fn gap(&self) -> Option<f64> {
        let value = self.solution.as_ref()?.value();
        Some(if value > 0.0 { (value - self.lower_bound) / value } else { 0.0 })
    }
}
