//! Improves a cycle by sequential exchanges of two or three arcs, in the manner of Lin and
//! Kernighan: every partial exchange must gain, and only nodes whose arcs changed are tried again.

use std::collections::VecDeque;

use fastrand::Rng;
use itertools::Itertools;

use crate::deadline::Deadline;
use crate::graph::Neighbours;
use crate::problem::{Cost, Costs};

pub fn improve(
    order: Vec<usize>,
    costs: &impl Costs,
    neighbours: &Neighbours,
    deadline: &Deadline,
) -> Vec<usize> {
    let nodes = order.clone();
    descend(order, &nodes, costs, neighbours, || deadline.passed())
}

/// [`improve`], and then again after each of up to `kicks` swaps of two short stretches, until the
/// cycle costs no more than the `goal`. Returns it with its cost.
pub fn iterate(
    order: Vec<usize>,
    costs: &impl Costs,
    neighbours: &Neighbours,
    (kicks, goal): (usize, Cost),
    rng: &mut Rng,
) -> (Vec<usize>, Cost) {
    const LONGEST_STRETCH: usize = 25;
    let measured = |order: Vec<usize>| {
        let arcs = order.iter().circular_tuple_windows();
        let cost: Cost = arcs.map(|(&from, &to)| costs.cost(from, to)).sum();
        (order, cost)
    };
    let (count, nodes) = (order.len(), order.clone());
    let mut best = measured(descend(order, &nodes, costs, neighbours, || false));
    let longest = LONGEST_STRETCH.min(count.saturating_sub(2) / 2);
    for _ in 0..kicks {
        if best.1 <= goal || longest == 0 {
            break;
        }
        let mut order = best.0.clone();
        order.rotate_left(rng.usize(..count));
        let (first, second) = (rng.usize(1..=longest), rng.usize(1..=longest));
        let ends = [0, 1, first, first + 1, first + second, first + second + 1].map(|at| order[at]);
        order[1..=first + second].rotate_left(first);
        let kicked = measured(descend(order, &ends, costs, neighbours, || false));
        if kicked.1 <= best.1 {
            best = kicked;
        }
    }
    best
}

/// Makes exchanges at the `first` nodes, and at every node that one of them touches.
fn descend(
    order: Vec<usize>,
    first: &[usize],
    costs: &impl Costs,
    neighbours: &Neighbours,
    is_over: impl Fn() -> bool,
) -> Vec<usize> {
    let mut waiting = vec![false; order.len()];
    first.iter().for_each(|&node| waiting[node] = true);
    let mut queue = VecDeque::from(first.to_vec());
    let mut cycle = Cycle::new(order);
    while let Some(node) = queue.pop_front().filter(|_| !is_over()) {
        waiting[node] = false;
        let mut touched = exchange(&mut cycle, node, costs, neighbours);
        if touched.is_none() && costs.is_symmetric() {
            cycle.backwards ^= true;
            touched = exchange(&mut cycle, node, costs, neighbours);
        }
        for node in touched.into_iter().flatten() {
            if !std::mem::replace(&mut waiting[node], true) {
                queue.push_back(node);
            }
        }
    }
    if cycle.backwards {
        cycle.order.reverse();
    }
    cycle.order
}

/// Makes the first improving exchange that removes the arc out of `t1`, and returns its nodes.
fn exchange(
    cycle: &mut Cycle,
    t1: usize,
    costs: &impl Costs,
    neighbours: &Neighbours,
) -> Option<[usize; 6]> {
    let cost = |from, to| costs.cost(from, to);
    // Each candidate for a new arc into `node`, with what is left of `gain`.
    let candidates = |node: usize, gain| {
        let all = neighbours
            .of(node)
            .iter()
            .map(move |&other| (other as usize, gain - cost(other as usize, node)));
        all.filter(|&(_, left)| left > 0)
    };
    let t2 = cycle.next(t1);
    for (t3, gain) in candidates(t2, cost(t1, t2)) {
        let t4 = cycle.previous(t3);
        if costs.is_symmetric() && t4 != t2 {
            // Reverse `t2..t4`, and if that alone does not pay, reverse once more.
            let gain = gain + cost(t4, t3);
            if gain > cost(t1, t4) {
                cycle.reverse(t2, t4);
                return Some([t1, t2, t3, t4, t1, t1]);
            }
            for (t5, gain) in candidates(t4, gain).filter(|&(t5, _)| t5 != t3 && t5 != t1) {
                let t6 =
                    if cycle.between(t2, t5, t4) { cycle.next(t5) } else { cycle.previous(t5) };
                if gain + cost(t5, t6) > cost(t1, t6) {
                    cycle.reverse(t2, t4);
                    cycle.reverse(t4, t6);
                    return Some([t1, t2, t3, t4, t5, t6]);
                }
            }
        }
        // Let `t2..t5` and `t6..t3` change places, each in its own direction.
        let t4 = cycle.next(t3);
        for (t5, gain) in candidates(t4, gain + cost(t3, t4)) {
            let t6 = cycle.next(t5);
            if t5 != t3 && cycle.between(t2, t5, t3) && gain + cost(t5, t6) > cost(t1, t6) {
                cycle.reverse(t2, t3);
                cycle.reverse(t3, t6);
                cycle.reverse(t5, t2);
                return Some([t1, t2, t3, t4, t5, t6]);
            }
        }
    }
    None
}

/// A cycle in an array, which can be read in either direction.
struct Cycle {
    order: Vec<usize>,
    position: Vec<usize>,
    backwards: bool,
}

impl Cycle {
    fn new(order: Vec<usize>) -> Self {
        let mut position = vec![0; order.len()];
        order.iter().enumerate().for_each(|(index, &node)| position[node] = index);
        Self { order, position, backwards: false }
    }

    fn step(&self, index: usize, up: bool) -> usize {
        match (up, index) {
            (true, _) if index + 1 == self.order.len() => 0,
            (true, _) => index + 1,
            (false, 0) => self.order.len() - 1,
            (false, _) => index - 1,
        }
    }

    fn next(&self, node: usize) -> usize {
        self.order[self.step(self.position[node], !self.backwards)]
    }

    fn previous(&self, node: usize) -> usize {
        self.order[self.step(self.position[node], self.backwards)]
    }

    fn steps(&self, from: usize, to: usize) -> usize {
        let (from, to) = if self.backwards { (to, from) } else { (from, to) };
        (self.position[to] + self.order.len() - self.position[from]) % self.order.len()
    }

    fn between(&self, first: usize, node: usize, last: usize) -> bool {
        self.steps(first, node) <= self.steps(first, last)
    }

    /// Reverses the path from `first` to `last`, or the rest of the cycle and the direction of
    /// reading, whichever moves fewer nodes.
    fn reverse(&mut self, first: usize, last: usize) {
        let mut length = self.steps(first, last) + 1;
        let (mut low, mut high) = (self.position[first], self.position[last]);
        if self.backwards {
            (low, high) = (high, low);
        }
        if 2 * length > self.order.len() {
            (low, high) = (self.step(high, true), self.step(low, false));
            length = self.order.len() - length;
            self.backwards ^= true;
        }
        for _ in 0..length / 2 {
            self.order.swap(low, high);
            self.position[self.order[low]] = low;
            self.position[self.order[high]] = high;
            (low, high) = (self.step(low, true), self.step(high, false));
        }
    }
}
