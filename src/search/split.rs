//! Cuts one tour through all cities into routes that obey the stop limits.

use std::ops::RangeInclusive;

use itertools::Itertools;

use crate::problem::{Cost, DEPOT, Objective, Problem, Route};

/// The cities must be shareable at all; see [`Problem::miscount`].
pub fn split(problem: &Problem, giant: &[usize]) -> Vec<Route> {
    let mut along = vec![0];
    giant
        .windows(2)
        .for_each(|arc| along.push(along[along.len() - 1] + problem.cost(arc[0], arc[1])));
    let cutter = Cutter { problem, giant, along };
    let ends = match problem.objective() {
        Objective::MinMax => cutter.balanced(),
        Objective::MinSum => cutter.cheapest(),
    };
    pieces(giant, ends)
}

pub fn pieces(cities: &[usize], ends: Vec<usize>) -> Vec<Route> {
    [0].into_iter()
        .chain(ends)
        .tuple_windows()
        .map(|(start, end)| cities[start..end].to_vec())
        .collect()
}

/// The ends of `count` routes in a list of all cities. `choose` is given a route's number, its
/// start and the ends that leave the later routes a lawful number of cities.
pub fn cut(
    problem: &Problem,
    count: usize,
    choose: impl Fn(usize, usize, RangeInclusive<usize>) -> usize,
) -> Vec<usize> {
    let ((fewest, most), cities) = (problem.stops().into_inner(), problem.cities().len());
    let next_end = |start: &mut usize, route: usize| {
        let later = count - 1 - route;
        let allowed = (*start + fewest).max(cities.saturating_sub(later * most))
            ..=(*start + most).min(cities - later * fewest);
        *start = choose(route, *start, allowed);
        Some(*start)
    };
    (0..count).scan(0, next_end).collect()
}

struct Cutter<'a> {
    problem: &'a Problem,
    giant: &'a [usize],
    /// The cost from the tour's first city to each of the others.
    along: Vec<Cost>,
}

impl Cutter<'_> {
    fn route_cost(&self, start: usize, end: usize) -> Cost {
        let inner = self.along[end - 1] - self.along[start];
        self.problem.cost(DEPOT, self.giant[start])
            + inner
            + self.problem.cost(self.giant[end - 1], DEPOT)
    }

    /// Bisects on the length up to which every route is filled.
    fn balanced(&self) -> Vec<usize> {
        let fill = |limit: Cost| {
            cut(self.problem, *self.problem.tour_counts().end(), |_, start, ends| {
                let (mut low, mut high) = ends.into_inner();
                while low < high {
                    let middle = (low + high).div_ceil(2);
                    if self.route_cost(start, middle) <= limit {
                        low = middle
                    } else {
                        high = middle - 1
                    }
                }
                low
            })
        };
        let longest = |ends: &[usize]| {
            [0].iter().chain(ends).tuple_windows().map(|(&s, &e)| self.route_cost(s, e)).max()
        };
        let mut best = fill(Cost::MAX);
        let (mut low, mut high) = (0, longest(&best).unwrap_or(0));
        while low < high {
            let (limit, ends) = (low.midpoint(high), fill(low.midpoint(high)));
            match longest(&ends).filter(|&reached| reached <= limit) {
                Some(reached) => (high, best) = (reached, ends),
                None => low = limit + 1,
            }
        }
        best
    }

    /// Cuts where a return to the depot adds least. Without stop limits that is the best split.
    fn cheapest(&self) -> Vec<usize> {
        let cities = self.giant.len();
        let added = |end: usize| match end {
            _ if end == cities => 0,
            _ => {
                let (last, first) = (self.giant[end - 1], self.giant[end]);
                self.problem.cost(last, DEPOT) + self.problem.cost(DEPOT, first)
                    - self.problem.cost(last, first)
            }
        };
        let count = *self.problem.tour_counts().start();
        if self.problem.has_stop_limits() {
            return cut(self.problem, count, |_, _, ends| {
                ends.min_by_key(|&end| added(end)).unwrap_or(cities)
            });
        }
        (1..cities)
            .k_smallest_by_key(count - 1, |&end| added(end))
            .chain([cities])
            .sorted_unstable()
            .collect()
    }
}
