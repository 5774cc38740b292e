//! Lower bounds and provers. Each posts what it finds to a [`Blackboard`].

mod blackboard;
pub mod bounds;
pub mod partition;
pub mod subsets;
pub mod tree;
mod worker;

#[cfg(test)]
mod tests;

pub use blackboard::Blackboard;
pub use worker::{Turn, Worker};
