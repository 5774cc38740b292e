//! Branch and bound on edges over the [forest relaxation](crate::graph::forest).
//!
//! It lists the solutions within given limits, for any costs, in a search that can be paused.
//!
//! # Why it works
//!
//! A node of the search is the set of solutions that use all its forced edges and no edge outside
//! its list. Each step only discards solutions that are beyond the limits:
//!
//! - The cheapest forest under any prices is a lower bound on the node, so a node whose forest is
//!   too dear is empty, and so is any edge that would make the forest too dear.
//! - Forced edges form paths. An edge that would close a cycle, or make a path too long or too
//!   heavy for one tour, is removed, and a city's last two edges are forced.
//! - The two children of a node differ in one edge, and so cover it exactly.
//!
//! A forest in which every degree is right is a solution. If it breaks a limit, the search branches
//! on a free edge of the offending tour; with none left, every solution of the node has that tour.

mod paths;
mod search;

pub use paths::TourLimits;
pub use search::{Brancher, Cutoff};
