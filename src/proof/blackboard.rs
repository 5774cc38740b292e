//! Where a prover learns of the best solution and bound, and posts better ones.

use crate::encoding::partition::LearntFormula;
use crate::error::Result;
use crate::problem::{Bound, Cost, Problem, Tour};

/// A prover never sets a status. It posts tours, which are validated, and bounds.
pub trait Blackboard {
    fn problem(&self) -> &Problem;

    /// The cost of the best solution, or the problem's ceiling if there is none yet.
    fn upper(&self) -> Cost;

    fn lower(&self) -> Cost;

    /// Validates `tours`, and keeps them if they are the best so far.
    fn offer_tours(&self, tours: &[Tour], by: &str) -> Result<()>;

    /// Records what every solution reaches.
    fn raise_to(&self, bound: Bound, by: &str);

    /// Records that there is no solution.
    fn refute(&self, cause: String, by: &str);

    /// Keeps the formula that proves the highest bound, for a certificate.
    fn keep_formula(&self, formula: LearntFormula);

    /// Records that every solution costs at least `cost`.
    fn raise(&self, cost: Cost, by: &str) {
        self.raise_to(Bound::of(self.problem(), cost), by);
    }

    fn has_solution(&self) -> bool {
        self.upper() < self.problem().ceiling()
    }

    /// The share of the best solution's cost that `bound` leaves unproven.
    fn gap(&self, bound: Cost) -> f64 {
        1.0 - bound as f64 / self.upper().max(1) as f64
    }
}
