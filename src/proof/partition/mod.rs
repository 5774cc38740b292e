//! A SAT solver decides who visits which city, and learns lazily which cities cannot share a
//! salesman.

mod closure;
mod decider;
mod legs;
mod lookahead;
mod params;
mod probing;
mod prover;
mod shortcuts;
mod skeleton;

pub use decider::decide_bound;
pub use prover::PartitionProver;
