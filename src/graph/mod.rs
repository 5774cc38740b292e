//! Neighbours, shortest paths and forests. Nothing here knows of salesmen or their limits.

mod disjoint;
pub mod forest;
mod neighbours;
mod paths;

pub use disjoint::DisjointSets;
pub use neighbours::Neighbours;
pub use paths::shortest_paths;
