//! Lower bounds and provers. Each posts what it finds to a [`Blackboard`].

mod blackboard;
pub mod bounds;
pub mod cuts;
mod export;
mod groundwork;
pub mod journal;
pub mod partition;
mod resume;
mod skipping;
pub mod subsets;
mod worker;

#[cfg(test)]
mod tests;

pub use blackboard::Blackboard;
pub use export::certificate;
pub use groundwork::Groundwork;
pub use resume::resume;
pub use worker::{Then, Turn, Worker, wait_for_work};
