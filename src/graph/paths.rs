//! Shortest paths that do not pass through the depot, since no tour does.

use crate::deadline::{Deadline, OutOfTime};
use crate::problem::{Cost, DEPOT, MISSING};

/// Dijkstra's algorithm on a complete graph. Unreachable nodes are [`MISSING`] away.
///
/// Taking any of these distances for an arc's cost underestimates every tour, and they obey the
/// triangle inequality wherever the middle node is a city.
pub fn shortest_paths(
    nodes: usize,
    source: usize,
    cost: impl Fn(usize, usize) -> Cost,
    deadline: &Deadline,
) -> Result<Vec<Cost>, OutOfTime> {
    let mut distances = vec![0; nodes];
    let mut open: Vec<(usize, Cost)> =
        (0..nodes).filter(|&n| n != source).map(|n| (n, MISSING)).collect();
    let mut settled = source;
    while !open.is_empty() {
        if open.len().is_multiple_of(32) {
            deadline.check()?;
        }
        let passable = settled != DEPOT || settled == source;
        let mut nearest = (0, Cost::MAX);
        for (index, (node, distance)) in open.iter_mut().enumerate() {
            if passable {
                *distance = (*distance).min(distances[settled] + cost(settled, *node));
            }
            if *distance < nearest.1 {
                nearest = (index, *distance);
            }
        }
        settled = open.swap_remove(nearest.0).0;
        distances[settled] = nearest.1;
    }
    Ok(distances)
}
