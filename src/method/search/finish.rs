//! What becomes of the other tours once the longest is settled.

use std::iter;

use itertools::Itertools;

use super::params::{EFFORTS, HEATS};
use super::searcher::{NAME, Searcher};
use crate::method::options::Finish;
use crate::method::outcome::Ending;
use crate::method::run::Aim;
use crate::problem::{Cost, Objective};
use crate::proof::{Blackboard, subsets};
use crate::search::{Goal, Schedule};

/// Up to this many tours are settled one by one. Balancing levels all the rest at once, so after
/// them the number doubles with each round.
const FEW: usize = 3;
/// A tour this many times as long as the next is for a far stop. It has freed the search from
/// caring about the others, which are the real work.
const FAR: f64 = 1.25;

impl Searcher<'_> {
    /// Under min-max, improves the other tours without lengthening the longest.
    pub fn finish(&mut self) {
        let run = self.run;
        // On a large problem the reserve ends the search well before the limit itself.
        if self.deadline.remaining().is_zero() && !run.board.is_settled() {
            run.board.record(|statistics| statistics.ending = Ending::TimeOut);
        }
        self.deadline = run.deadline.leaving(self.reserve);
        let has_others = run.problem.objective() == Objective::MinMax && run.board.has_solution();
        if has_others && matches!(run.aim, Aim::Optimum) && !self.deadline.passed() {
            match run.board.finish {
                Finish::Even => self.even_out(),
                Finish::Total => {
                    self.polish(Goal::Shorten, HEATS.cool, EFFORTS.finish * self.cities())
                }
            }
        }
    }

    /// Settles the tours from the longest down, each time lowering the longest of the rest.
    fn even_out(&mut self) {
        let (problem, board) = (self.run.problem, self.run.board);
        if let Some(tours) = subsets::evenest(problem, board.upper(), &self.deadline)
            && board.offer_tours(&tours, NAME).is_ok()
        {
            return;
        }
        let next = |&settled: &usize| Some(if settled < FEW { settled + 1 } else { 2 * settled });
        let tours = *problem.tour_counts().end();
        let levels = iter::successors(Some(1), next).take_while(|&it| it < tours).collect_vec();
        let quick = (EFFORTS.evening * self.cities()).div_ceil(levels.len().max(1) as u64);
        let thorough = (EFFORTS.beside_far_stops * self.cities()).max(EFFORTS.least_steps);
        for settled in levels {
            let goal = Goal::Even { settled };
            self.polish(goal, HEATS.cool, quick);
            if settled <= FEW && self.stands_out(settled) {
                self.polish(goal, HEATS.warm, thorough);
            }
        }
    }

    /// Whether the `settled` longest tours are much longer than the rest.
    fn stands_out(&self, settled: usize) -> bool {
        let pair = self.longest_after(settled - 1).zip(self.longest_after(settled));
        pair.is_some_and(|(last, next)| last as f64 > FAR * next as f64)
    }

    /// The cost of the longest tour of the best solution after its `settled` longest.
    fn longest_after(&self, settled: usize) -> Option<Cost> {
        let board = self.run.board;
        board.with_best(|best| best.costs().iter().copied().sorted().rev().nth(settled))?
    }

    fn polish(&mut self, goal: Goal, heat: f64, steps: u64) {
        if !self.deadline.passed() {
            let best = self.run.board.with_best(|best| best.tours().to_vec()).unwrap_or_default();
            self.anneal(&best, &Schedule { goal, steps: Some(steps), ..self.schedule(heat) });
        }
    }
}
