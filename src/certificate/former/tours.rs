//! Whether some cities have a tour within a bound, decided without any code of the provers.

use itertools::Itertools;

use super::paths::{Table, find_tour};
use crate::problem::{Cost, DEPOT};

/// Sets of up to this many cities are checked by dynamic programming.
const TABULATED: usize = 9;

/// Whether a tour through exactly `cities` is within `bound`.
pub fn has_tour(costs: &Table, cities: &[usize], bound: Cost) -> bool {
    match cities.len() <= TABULATED {
        true => best_tour(costs, cities) <= bound,
        false => find_tour(costs, cities, bound).is_some(),
    }
}

/// Floyd and Warshall: the cheapest paths that pass only through `cities`.
pub fn through(direct: &Table, cities: impl Iterator<Item = usize>) -> Table {
    let mut costs = direct.clone();
    for via in cities {
        let onward = costs[via].clone();
        for row in &mut costs {
            let to_via = row[via];
            row.iter_mut().zip(&onward).for_each(|(cost, rest)| *cost = (*cost).min(to_via + rest));
        }
    }
    costs
}

/// Bellman, Held and Karp: the cheapest path from the depot through each subset to each last city.
fn best_tour(costs: &Table, cities: &[usize]) -> Cost {
    let count = cities.len();
    let mut paths = vec![Cost::MAX; count << count];
    for (subset, last) in
        (1_usize..1 << count).cartesian_product(0..count).filter(|(s, last)| s >> last & 1 == 1)
    {
        let before = subset ^ 1 << last;
        let extended = |previous: usize| {
            paths[before * count + previous] + costs[cities[previous]][cities[last]]
        };
        let cheapest =
            (0..count).filter(|previous| before >> previous & 1 == 1).map(extended).min();
        paths[subset * count + last] = cheapest.unwrap_or(costs[DEPOT][cities[last]]);
    }
    let all = (1 << count) - 1;
    (0..count).map(|last| paths[all * count + last] + costs[cities[last]][DEPOT]).min().unwrap_or(0)
}

/// Whether a tour within `bound` visits all `required` cities, and otherwise only `optional` ones.
///
/// If even a walk that may repeat optional cities is too long, there is none. If the walk found
/// repeats a city, any real tour either visits that city or does not, and both cases are tried.
pub fn has_true_tour(direct: &Table, required: &[usize], optional: &[usize], bound: Cost) -> bool {
    let legs = through(direct, optional.iter().copied());
    let Some(order) = find_tour(&legs, required, bound) else { return false };
    let passed =
        order.windows(2).flat_map(|leg| cities_between(direct, &legs, leg[0], leg[1], optional));
    let Some(repeated) = passed.duplicates().next() else { return true };
    let others = optional.iter().copied().filter(|&city| city != repeated).collect_vec();
    has_true_tour(direct, &[required, &[repeated]].concat(), &others, bound)
        || has_true_tour(direct, required, &others, bound)
}

/// The `optional` cities on a path that costs what `legs` says. Where arcs of cost 0 lead it
/// astray, it names a city twice, which only makes the caller look closer.
fn cities_between(
    direct: &Table,
    legs: &Table,
    from: usize,
    to: usize,
    optional: &[usize],
) -> Vec<usize> {
    let (mut path, mut here) = (Vec::new(), from);
    while direct[here][to] > legs[here][to] && path.iter().all_unique() {
        let is_next =
            |&&city: &&usize| city != here && direct[here][city] + legs[city][to] == legs[here][to];
        let Some(&next) = optional.iter().find(is_next) else { break };
        path.push(next);
        here = next;
    }
    path
}
