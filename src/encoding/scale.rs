//! How integer costs become a linear model's numbers, and how far its solver's numbers hold.
//!
//! A MIP solver computes in floating point. It overlooks differences below an absolute tolerance,
//! and those below a share of the largest coefficient: with entries of 3e8, CBC calls tours optimal
//! that are 3 units too long. So nothing that it reports is taken at face value:
//!
//! - Every value and bound is weakened by both tolerances. That costs nothing while the numbers
//!   stay below a million units, since a bound on integers is rounded up again.
//! - The model is scaled by a power of ten, so that the absolute tolerance is the lesser loss.
//! - What gap remains can be closed by asking for better tours. That question is put in small
//!   integers by `LpWriter::constrain_exactly`, so its answer is exact.

use crate::problem::{Cost, Problem};

/// Twice CBC's `increment`, the least gain that it looks for. HiGHS's tolerances are smaller.
const ABSOLUTE_TOLERANCE: f64 = 2e-5;
/// The solvers' integrality tolerance, and ten times that of their scaled simplex methods.
const RELATIVE_TOLERANCE: f64 = 1e-6;
/// A model's coefficients stay below `10^MOST_DIGITS`, where rounding errors reach the tolerances.
const MOST_DIGITS: i32 = 7;
/// A cost unit of `10^-SAFE_DECIMALS` is fifty times the absolute tolerance.
const SAFE_DECIMALS: i32 = 3;

/// The relation between costs and the numbers of one linear model.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    /// The model's numbers are lengths times ten to this power.
    exponent: i32,
    /// The cost units in one of the model's.
    divisor: f64,
    /// The largest coefficient, in cost units.
    largest: f64,
    /// Whether the model's bound is stated in small integers.
    exact_bound: bool,
}

impl Scale {
    /// Keeps lengths as they are, unless they are too small or too large for a solver.
    pub(super) fn suited_to(problem: &Problem, largest: Cost) -> Self {
        let decimals = problem.precision().decimals() as i32;
        let digits = largest.checked_ilog10().map_or(0, |log| log as i32 + 1);
        // With two digits before the point, the absolute tolerance is like the relative one.
        let shift = decimals.clamp(digits - MOST_DIGITS, SAFE_DECIMALS.max(digits - 2));
        Self::with_exponent(problem, decimals - shift, largest)
    }

    pub(super) fn with_exponent(problem: &Problem, exponent: i32, largest: Cost) -> Self {
        let decimals = problem.precision().decimals() as i32;
        let divisor = 10_f64.powi(decimals.saturating_sub(exponent));
        Self { exponent, divisor, largest: largest as f64, exact_bound: true }
    }

    /// The scale of format version 1, whose models state everything in lengths, up to `longest`.
    pub(super) fn of_lengths(problem: &Problem, longest: f64) -> Self {
        let scale = Self::with_exponent(problem, 0, 0);
        Self { largest: longest * scale.divisor, exact_bound: false, ..scale }
    }

    pub(super) fn exponent(self) -> i32 {
        self.exponent
    }

    pub(super) fn coefficient(self, cost: Cost) -> f64 {
        cost as f64 / self.divisor
    }

    /// A number of the solver's, in cost units.
    pub(super) fn units(self, number: f64) -> f64 {
        number * self.divisor
    }

    /// By how many units the solver may be wrong about a value of this many `units`.
    pub(super) fn tolerance(self, units: f64) -> f64 {
        ABSOLUTE_TOLERANCE * self.divisor + RELATIVE_TOLERANCE * units.abs().max(self.largest)
    }

    /// What is certain of the tours that the model's bound excludes, if they cost `least` or more.
    pub(super) fn beyond_bound(self, least: Cost) -> Cost {
        if self.exact_bound { least } else { self.weaken(least as f64) }
    }

    /// The bound that holds if the solver's is this many `units`.
    pub(super) fn weaken(self, units: f64) -> Cost {
        (units - self.tolerance(units)).ceil().max(0.0) as Cost
    }
}
