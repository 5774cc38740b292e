//! A dense table of integer costs, for the methods that look at every arc many times.

use super::{Cost, Problem, legs};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix {
    size: usize,
    costs: Vec<Cost>,
}

impl Matrix {
    pub fn from_fn(size: usize, mut cost: impl FnMut(usize, usize) -> Cost) -> Self {
        let mut costs = Vec::with_capacity(size * size);
        for from in 0..size {
            costs.extend((0..size).map(|to| cost(from, to)));
        }
        Self { size, costs }
    }

    pub fn of(problem: &Problem) -> Self {
        Self::from_fn(problem.node_count(), |from, to| problem.cost(from, to))
    }

    /// The costs among `nodes`, which are renumbered from 0 in the given order.
    pub fn restricted_to(&self, nodes: &[usize]) -> Self {
        Self::from_fn(nodes.len(), |from, to| self.cost(nodes[from], nodes[to]))
    }

    pub fn size(&self) -> usize {
        self.size
    }

    #[inline]
    pub fn cost(&self, from: usize, to: usize) -> Cost {
        self.costs[from * self.size + to]
    }

    #[inline]
    pub fn row(&self, from: usize) -> &[Cost] {
        &self.costs[from * self.size..][..self.size]
    }

    /// What it adds to go through `city` on the way between two nodes.
    #[inline]
    pub fn detour(&self, from: usize, city: usize, to: usize) -> Cost {
        self.cost(from, city) + self.cost(city, to) - self.cost(from, to)
    }

    pub fn route_cost(&self, route: &[usize]) -> Cost {
        legs(route).map(|(from, to)| self.cost(from, to)).sum()
    }

    pub fn is_symmetric(&self) -> bool {
        (0..self.size).all(|i| (0..i).all(|j| self.cost(i, j) == self.cost(j, i)))
    }

    /// One step of Floyd and Warshall: lets every arc take the way through `via` if it is shorter.
    pub fn allow_shortcuts_through(&mut self, via: usize) {
        let onward = self.row(via).to_vec();
        for row in self.costs.chunks_exact_mut(self.size) {
            let to_via = row[via];
            for (cost, &from_via) in row.iter_mut().zip(&onward) {
                *cost = (*cost).min(to_via + from_via);
            }
        }
    }
}
