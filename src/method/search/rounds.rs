//! What a searcher does next, and how it takes turns with provers.

use super::campaign::Campaigns;
use super::params::{EFFORTS, HEATS};
use super::searcher::Searcher;
use crate::deadline::Deadline;
use crate::error::Result;
use crate::method::run::Aim;
use crate::proof::{Blackboard, Turn, Worker};
use crate::search::Schedule;

pub(in crate::method) struct Rounds<'s, 'a> {
    searcher: &'s mut Searcher<'a>,
    campaigns: Campaigns,
    /// The rounds that have only looked for some solution.
    tries: u32,
}

impl<'s, 'a> Rounds<'s, 'a> {
    pub fn of(searcher: &'s mut Searcher<'a>) -> Self {
        Self { searcher, campaigns: Campaigns::default(), tries: 0 }
    }

    /// Spends the whole budget, without taking turns with anyone.
    pub fn run(mut self) {
        while self.searcher.budget.left() > 0 && !self.searcher.has_ended() {
            self.round();
        }
    }

    /// Searches for a `share` of the time at most, and only while that finds better tours.
    pub fn warm_up(mut self, share: f64) {
        let Searcher { run, is_to_sweep, .. } = *self.searcher;
        let deadline = self.searcher.deadline.share(share);
        let is_worthwhile = matches!(run.aim, Aim::Optimum) && !is_to_sweep;
        while is_worthwhile && self.searcher.staleness() < EFFORTS.warming && !deadline.passed() {
            self.round();
        }
    }

    fn round(&mut self) {
        match self.searcher.run.aim {
            Aim::AnySolution { .. } => self.try_for_any(),
            Aim::Optimum if self.searcher.is_to_sweep => self.searcher.sweep(),
            Aim::Optimum => self.campaigns.advance(self.searcher),
        }
    }

    /// A round that ends at the first solution. Each is twice as long as the one before, and most
    /// go on from the tours that came closest.
    fn try_for_any(&mut self) {
        let searcher = &mut *self.searcher;
        let (start, heat) = match self.tries % 3 {
            _ if self.tries == 0 => (searcher.own.0.clone(), HEATS.cool),
            0 => (searcher.fresh_start(), HEATS.fresh),
            _ => (searcher.own.0.clone(), HEATS.warm),
        };
        let wanted = (EFFORTS.tidying << self.tries.min(12)) * searcher.cities();
        let (rest, deadline) = searcher.budget.portion(1.0, &searcher.deadline);
        let steps = if wanted < searcher.budget.left() { Some(wanted) } else { rest };
        self.tries += 1;
        searcher.anneal(&start, &Schedule { steps, deadline, ..searcher.schedule(heat) });
    }
}

impl Worker for Rounds<'_, '_> {
    /// A round cannot be paused, so it takes the time it needs.
    fn work(&mut self, _: &Deadline) -> Result<Turn> {
        let (board, own) = (self.searcher.run.board, self.searcher.own.1);
        // Tours that a prover has just found are merely within its bound.
        if board.has_solution() && (0, board.upper()) < (own.violation, own.cost) {
            self.searcher.tidy();
        }
        if !self.searcher.deadline.passed() {
            self.round();
        }
        Ok(Turn::Paused)
    }

    /// With other threads searching, the first is better spent on what only it can do for proofs.
    fn weight(&self) -> f64 {
        let Searcher { run, thread, .. } = *self.searcher;
        let helpers = if thread == 0 { run.options.thread_count() - 1 } else { 0 };
        let staleness = self.searcher.staleness() / EFFORTS.patience;
        1.0 / (1.0 + staleness.powi(2)) / (1.0 + 4.0 * helpers as f64)
    }
}
