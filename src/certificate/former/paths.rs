//! Finds a tour within a bound by trying every path from the depot that might still become one.
//!
//! The rest of a tour is an arc to a city that is left, a spanning tree of those cities, and an arc
//! home. It leaves and enters each of them once, so prices on leaving and entering add the same sum
//! to every such rest. The cheapest arcs and tree under *any* prices, less that sum, are therefore
//! a lower bound (Held and Karp, 1970). How the prices are found has no bearing on soundness.

use std::collections::HashMap;

use itertools::{Itertools, iproduct};

use crate::problem::{Cost, DEPOT};

/// Costs by tail and head.
pub type Table = Vec<Vec<Cost>>;

/// A cost in steps fine enough for prices, and wide enough for any sum of them.
type Priced = i128;
const STEPS: Priced = 1024;
/// The rounds of price changes for the empty path, and for each longer one.
const ROUNDS: [usize; 2] = [150, 12];
/// The most paths that are remembered, some 100 MB.
const REMEMBERED: usize = 1 << 20;

/// A tour through exactly `cities` that is within `bound`, from the depot to the depot.
pub fn find_tour(costs: &Table, cities: &[usize], bound: Cost) -> Option<Vec<usize>> {
    let nodes = [&[DEPOT], cities].concat();
    // An arc above the bound rules a tour out, however far above it is.
    let cost = |&from: &usize, &to: &usize| costs[from][to].min(bound + 1);
    let costs: Table = nodes.iter().map(|i| nodes.iter().map(|j| cost(i, j)).collect()).collect();
    let all = 0..nodes.len();
    let symmetric = iproduct!(all.clone(), all).all(|(i, j)| costs[i][j] == costs[j][i]);
    let mut search = Search { costs, symmetric, path: vec![DEPOT], failed: HashMap::new() };
    let left = (1..nodes.len()).collect_vec();
    let found = search.completes(&left, bound, vec![[0; 2]; nodes.len()]);
    found.then(|| search.path.iter().chain([&DEPOT]).map(|&index| nodes[index]).collect())
}

struct Search {
    costs: Table,
    symmetric: bool,
    path: Vec<usize>,
    /// By last city and cities left, the greatest budget that did not suffice.
    failed: HashMap<(usize, Vec<usize>), Cost>,
}

impl Search {
    /// Whether the path can go on through all of `left` and home within `budget`. If so, it has.
    fn completes(&mut self, left: &[usize], budget: Cost, mut prices: Vec<[Priced; 2]>) -> bool {
        let last = self.path[self.path.len() - 1];
        if left.is_empty() || budget < 0 {
            return self.costs[last][DEPOT] <= budget;
        }
        let state = (last, left.to_vec());
        if self.failed.get(&state).is_some_and(|&failed| budget <= failed)
            || self.is_hopeless(last, left, budget, &mut prices)
        {
            return false;
        }
        let priced =
            |&&next: &&usize| Priced::from(self.costs[last][next]) * STEPS + prices[next][1];
        for &next in left.iter().sorted_by_key(priced).collect_vec() {
            let rest = left.iter().copied().filter(|&city| city != next).collect_vec();
            self.path.push(next);
            if self.completes(&rest, budget - self.costs[last][next], prices.clone()) {
                return true;
            }
            self.path.pop();
        }
        if self.failed.len() < REMEMBERED {
            self.failed.insert(state, budget);
        }
        false
    }

    /// Raises the price of whatever the relaxation uses too often, until its bound exceeds `budget`.
    fn is_hopeless(
        &self,
        last: usize,
        left: &[usize],
        budget: Cost,
        prices: &mut [[Priced; 2]],
    ) -> bool {
        let (budget, rounds) = (Priced::from(budget) * STEPS, ROUNDS[usize::from(last != DEPOT)]);
        let mut best = (Priced::MIN, prices.to_vec());
        for round in 0..rounds {
            let (bound, mut excess) = self.relax(last, left, prices);
            if bound > budget {
                return true;
            }
            if bound > best.0 {
                best = (bound, prices.to_vec());
            }
            if self.symmetric {
                excess.iter_mut().for_each(|both| *both = [both[0] + both[1]; 2]);
            }
            let norm: Priced = excess.iter().flatten().map(|excess| excess * excess).sum();
            let pace = (budget + STEPS - best.0) * 3 * (rounds - round) as Priced;
            let step = pace / (rounds as Priced * norm.max(1));
            for (price, excess) in prices.as_flattened_mut().iter_mut().zip(excess.as_flattened()) {
                *price += step * excess;
            }
        }
        prices.copy_from_slice(&best.1);
        false
    }

    /// The lower bound on the rest of the tour, and by node how much more often than once it is
    /// left and entered.
    fn relax(
        &self,
        last: usize,
        left: &[usize],
        prices: &[[Priced; 2]],
    ) -> (Priced, Vec<[Priced; 2]>) {
        let arc = |from: usize, to: usize| {
            (Priced::from(self.costs[from][to]) * STEPS + prices[from][0] + prices[to][1], from, to)
        };
        let mut arcs = Vec::with_capacity(left.len() + 1);
        arcs.extend(left.iter().map(|&city| arc(last, city)).min());
        arcs.extend(left.iter().map(|&city| arc(city, DEPOT)).min());
        // Prim's algorithm: each city outside the tree, with its cheapest arc to or from the tree.
        let link = |a: usize, b: usize| arc(a, b).min(arc(b, a));
        let mut outside = left[1..].iter().map(|&city| (link(left[0], city), city)).collect_vec();
        while let Some(nearest) = outside.iter().position_min() {
            let (cheapest, added) = outside.swap_remove(nearest);
            arcs.push(cheapest);
            for (cheapest, city) in &mut outside {
                *cheapest = link(added, *city).min(*cheapest);
            }
        }
        let mut excess = vec![[0; 2]; prices.len()];
        let mut bound = -prices[last][0] - prices[DEPOT][1];
        (excess[last][0], excess[DEPOT][1]) = (-1, -1);
        for &city in left {
            bound -= prices[city][0] + prices[city][1];
            excess[city] = [-1; 2];
        }
        for (priced, from, to) in arcs {
            bound += priced;
            excess[from][0] += 1;
            excess[to][1] += 1;
        }
        (bound, excess)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::MISSING;

    #[test]
    fn the_search_turns_at_the_optimum() {
        for seed in 0..600 {
            let (mut rng, nodes) = (fastrand::Rng::with_seed(seed), 2 + seed as usize % 7);
            let range = [0..4, 1000..1030, 0..9_000_000_000][seed as usize % 3].clone();
            let mut draw = || if rng.u8(..9) == 0 { MISSING } else { rng.i64(range.clone()) };
            let mut costs: Table =
                (0..nodes).map(|_| (0..nodes).map(|_| draw()).collect()).collect();
            for [i, j] in (0..nodes).array_combinations().filter(|_| seed % 2 == 0) {
                costs[i][j] = costs[j][i];
            }
            let cities = (1..nodes).collect_vec();
            let length = |tour: &[usize]| tour.windows(2).map(|arc| costs[arc[0]][arc[1]]).sum();
            let tours = cities.iter().copied().permutations(cities.len());
            let optimum: Cost =
                tours.map(|order| length(&[&[0], &order[..], &[0]].concat())).min().unwrap();
            assert_eq!(find_tour(&costs, &cities, optimum - 1), None);
            assert_eq!(length(&find_tour(&costs, &cities, optimum).unwrap()), optimum);
        }
    }
}
