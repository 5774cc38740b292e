//! The units and the node numbers that all methods work with.

use std::iter::once;

/// A length in units of the problem's precision.
pub type Cost = i64;

/// The cities of one tour in visiting order, without the depot.
pub type Route = Vec<usize>;

pub const DEPOT: usize = 0;

/// The cost of a missing arc: more than any solution without one, since only matrices lack arcs
/// and their size and entries are limited; yet small enough to sum over every arc of a solution.
pub const MISSING: Cost = 1 << 48;

/// The arcs of a route, from the depot and back to it. An empty route has one, of length 0.
pub fn legs(route: &[usize]) -> impl Iterator<Item = (usize, usize)> + Clone + '_ {
    let cities = route.iter().copied();
    once(DEPOT).chain(cities.clone()).zip(cities.chain(once(DEPOT)))
}
