//! A first cycle: take the cheapest arcs that fit, then string the resulting paths together.

use itertools::Itertools;

use crate::graph::DisjointSets;
use crate::graph::Neighbours;
use crate::problem::Costs;

/// The most paths that are compared at each step of stringing them together.
const LOOK_AHEAD: usize = 4096;

pub fn cycle(costs: &impl Costs, neighbours: &Neighbours) -> Vec<usize> {
    let mut paths = paths(costs, neighbours);
    let mut cycle = paths.pop().unwrap_or_default();
    while let Some(&last) = cycle.last() {
        let entries = paths.iter().enumerate().rev().take(LOOK_AHEAD).flat_map(|(index, path)| {
            let backwards =
                costs.is_symmetric().then(|| (costs.cost(last, path[path.len() - 1]), index, true));
            backwards.into_iter().chain([(costs.cost(last, path[0]), index, false)])
        });
        let Some((_, index, backwards)) = entries.min() else { break };
        let mut path = paths.swap_remove(index);
        if backwards {
            path.reverse();
        }
        cycle.append(&mut path);
    }
    cycle
}

fn paths(costs: &impl Costs, neighbours: &Neighbours) -> Vec<Vec<usize>> {
    let count = neighbours.node_count();
    let pairs = (0..count).flat_map(|a| neighbours.of(a).iter().map(move |&b| (a as u32, b)));
    let arcs = pairs.map(|(a, b)| (costs.cost(a as usize, b as usize), a, b)).sorted_unstable();

    // Each node has two slots: for its successor and its predecessor, unless direction is free.
    let mut links = vec![[None; 2]; count];
    let free_slot = |slots: [Option<usize>; 2], own: usize| {
        (0..2).find(|&slot| slots[slot].is_none() && (slot == own || costs.is_symmetric()))
    };
    let mut sets = DisjointSets::new(count);
    for (from, to) in arcs.map(|(_, from, to)| (from as usize, to as usize)) {
        if let (Some(out), Some(into)) = (free_slot(links[from], 0), free_slot(links[to], 1))
            && sets.join(from, to)
        {
            (links[from][out], links[to][into]) = (Some(to), Some(from));
        }
    }
    let mut seen = vec![false; count];
    let mut paths = Vec::new();
    for start in (0..count).filter(|&node| free_slot(links[node], 1).is_some()) {
        let mut path = Vec::new();
        let mut next = Some(start).filter(|&node| !seen[node]);
        while let Some(node) = next {
            seen[node] = true;
            path.push(node);
            next = links[node].into_iter().flatten().find(|&other| !seen[other]);
        }
        paths.extend((!path.is_empty()).then_some(path));
    }
    paths
}
