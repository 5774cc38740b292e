//! Branch and bound on edges over the [forest relaxation](crate::graph::forest), for one tour.
//!
//! On the few cities of one salesman it is much quicker than a linear program.
//!
//! # Why it works
//!
//! A node of the search is the set of tours that use all its forced edges and no edge outside its
//! list. Each step only discards tours that are beyond the limit:
//!
//! - The cheapest forest under any prices is a lower bound on the node, so a node whose forest is
//!   too dear is empty, and so is any edge that would make the forest too dear.
//! - Forced edges form paths. An edge that would close a cycle too soon, or make a path too long,
//!   is removed, and a city's last two edges are forced.
//! - The two children of a node differ in one edge, and so cover it exactly.
//!
//! A forest in which every degree is right is a tour. If the caller refuses it, the search branches
//! on one of its free edges; with none left, the node has no other tour.

mod paths;
mod search;

pub use search::find_tour;
