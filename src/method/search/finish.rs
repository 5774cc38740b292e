//! What becomes of the other tours once the longest is settled.

use itertools::Itertools;

use super::params::{EFFORTS, HEATS};
use super::searcher::{NAME, Searcher};
use crate::method::options::Finish;
use crate::method::run::Aim;
use crate::problem::{Cost, Objective};
use crate::proof::{Blackboard, subsets};
use crate::search::{Goal, Schedule};

/// A round of evening that gains less than this share of a tour is the last for that tour.
const WORTHWHILE_GAIN: f64 = 0.005;

impl Searcher<'_> {
    /// Under min-max, improves the other tours without lengthening the longest.
    pub fn finish(&mut self) {
        let run = self.run;
        self.deadline = run.deadline.leaving(self.reserve);
        let has_others = run.problem.objective() == Objective::MinMax && run.board.has_solution();
        if has_others && matches!(run.aim, Aim::Optimum) && !self.deadline.passed() {
            match run.board.finish {
                Finish::Even => self.even_out(),
                Finish::Total => self.polish(Goal::Shorten, HEATS.cool, EFFORTS.finish),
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
        // Balancing levels all the rest at once, so the later steps can settle several.
        let steps = std::iter::successors(Some(1), |settled| Some(settled + 1 + settled / 3));
        let steps = steps.take_while(|settled| settled < problem.tour_counts().end()).collect_vec();
        let first_effort = EFFORTS.finish.div_ceil(steps.len().max(1) as u64);
        for settled in steps {
            let mut effort = first_effort;
            while let Some(before) = self.longest_after(settled).filter(|_| !self.deadline.passed())
            {
                let heat = self.heat_for(effort * self.cities()).min(HEATS.warm);
                self.polish(Goal::Even { settled }, heat, effort);
                let gain = before - self.longest_after(settled).unwrap_or(0);
                effort *= 2;
                if (gain as f64) <= WORTHWHILE_GAIN * before as f64
                    || effort > EFFORTS.longest_evening
                {
                    break;
                }
            }
        }
    }

    /// The cost of the longest tour of the best solution after its `settled` longest.
    fn longest_after(&self, settled: usize) -> Option<Cost> {
        let board = self.run.board;
        board.with_best(|best| best.costs().iter().copied().sorted().rev().nth(settled))?
    }

    fn polish(&mut self, goal: Goal, heat: f64, effort: u64) {
        let (steps, deadline) = (Some(effort * self.cities()), self.deadline.clone());
        self.anneal(&self.best(), &Schedule { goal, heat, steps, deadline });
    }
}
