//! The grouped MaxSAT solver of Zha et al., section 4: it minimises the largest group cost.
//!
//! Like QMaxSAT it searches from above. After each model it requires every group to cost less than
//! that model does, through one pseudo-Boolean constraint per group, until no model is left.

mod file;
mod protocol;
mod solver;
#[cfg(test)]
mod tests;

pub use file::FileSolver;
pub use protocol::{solve_wcnf, status};
pub use solver::{Proof, Solver};
