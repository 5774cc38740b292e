//! A first cycle: take the cheapest arcs that fit, then string the resulting paths together.

use fastrand::Rng;

use crate::deadline::{Deadline, OutOfTime};
use crate::graph::DisjointSets;
use crate::graph::Neighbours;
use crate::problem::{Cost, Costs};

/// The most paths that are compared at each step of stringing them together.
const LOOK_AHEAD: usize = 4096;

/// The arcs to so many neighbours of each node are offered. Few of the others would be taken.
const OFFERED: usize = 8;
/// With a generator, each arc seems dearer by up to this share.
const NOISE: f64 = 0.5;

/// The cycle has the `fixed` arc.
pub fn cycle(
    costs: &impl Costs,
    neighbours: &Neighbours,
    fixed: Option<(usize, usize)>,
    mut rng: Option<&mut Rng>,
    deadline: &Deadline,
) -> Result<Vec<usize>, OutOfTime> {
    let count = neighbours.node_count();
    let mut arcs = Vec::from_iter(fixed.map(|(from, to)| (Cost::MIN, from as u32, to as u32)));
    for from in 0..count {
        deadline.check_at(from + 1)?;
        for &to in neighbours.of(from).iter().take(OFFERED) {
            let cost = costs.cost(from, to as usize);
            let noise = rng.as_deref_mut().map_or(0.0, |rng| NOISE * rng.f64() * cost as f64);
            arcs.push((cost + noise as Cost, from as u32, to));
        }
    }
    arcs.sort_unstable_by_key(|&(cost, ..)| cost);
    let mut paths = paths(count, &arcs, costs.is_symmetric(), deadline)?;
    let mut cycle = paths.pop().unwrap_or_default();
    while let Some(&last) = cycle.last() {
        if paths.len() % 64 == 63 {
            deadline.check()?;
        }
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
    Ok(cycle)
}

fn paths(
    count: usize,
    arcs: &[(Cost, u32, u32)],
    is_symmetric: bool,
    deadline: &Deadline,
) -> Result<Vec<Vec<usize>>, OutOfTime> {
    // Each node has two slots: for its successor and its predecessor, unless direction is free.
    let mut links = vec![[None; 2]; count];
    let free_slot = |slots: [Option<usize>; 2], own: usize| {
        (0..2).find(|&slot| slots[slot].is_none() && (slot == own || is_symmetric))
    };
    let mut sets = DisjointSets::new(count);
    for (step, &(_, from, to)) in (1..).zip(arcs) {
        deadline.check_at(step)?;
        let (from, to) = (from as usize, to as usize);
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
            deadline.check_at(node + 1)?;
            seen[node] = true;
            path.push(node);
            next = links[node].into_iter().flatten().find(|&other| !seen[other]);
        }
        paths.extend((!path.is_empty()).then_some(path));
    }
    Ok(paths)
}
