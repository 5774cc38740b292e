//! Lower bounds and provers. Each posts what it finds to a [`Blackboard`].

mod blackboard;
pub mod bounds;
pub mod cuts;
mod groundwork;
pub mod journal;
pub mod partition;
mod skipping;
pub mod subsets;
mod worker;

#[cfg(test)]
mod tests;

pub use blackboard::Blackboard;
pub use groundwork::Groundwork;
pub use worker::{Then, Turn, Worker};
