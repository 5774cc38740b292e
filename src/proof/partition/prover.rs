//! Turns decisions about single bounds into an anytime optimiser.
//!
//! One decider works just below the best solution, and ends the run if it refutes that. A second
//! probes lower bounds, so that a run that is cut short still has a bound to show.

use std::time::{Duration, Instant};

use super::closure::Closure;
use super::decider::{Decider, Decision};
use super::probing::Probing;
use crate::deadline::{Deadline, OutOfTime};
use crate::encoding::partition::NAME;
use crate::error::Result;
use crate::graph::time_for_all_paths;
use crate::problem::{Cost, Objective};
use crate::proof::blackboard::Blackboard;
use crate::proof::groundwork::Groundwork;
use crate::proof::worker::{
    LEAST_WEIGHT, Turn, WEIGHT_WITHOUT_SOLUTION, Worker, lag_factor, prover_weight,
};

/// Under min-sum it only decides whether there is a solution at all.
pub struct PartitionProver<'a> {
    board: &'a dyn Blackboard,
    ground: &'a Groundwork<'a>,
    /// What it has proven itself, or was known before. How near that is to the best solution
    /// tells its prospects, which another prover's bound does not.
    lower: Cost,
    /// Whether to keep the formula that proves the bound.
    certify: bool,
    closure: Option<Closure>,
    main: Option<Decider<'a>>,
    main_time: Duration,
    probe: Option<Decider<'a>>,
    probing: Probing,
}

impl<'a> PartitionProver<'a> {
    pub fn new(board: &'a dyn Blackboard, ground: &'a Groundwork, certify: bool) -> Self {
        let (closure, main, main_time, probe, probing) = Default::default();
        Self {
            board,
            ground,
            lower: board.lower(),
            certify,
            closure,
            main,
            main_time,
            probe,
            probing,
        }
    }

    fn is_needless(&self) -> bool {
        self.board.problem().objective() == Objective::MinSum && self.board.has_solution()
    }

    fn gap(&self) -> f64 {
        self.board.gap(self.lower)
    }

    /// The bound to probe now, unless it is the main decider's turn.
    fn bound_to_probe(&mut self) -> Option<Cost> {
        let (lower, upper) = (self.lower, self.board.upper());
        let has_room = self.board.has_solution() && upper - lower > 1;
        if !has_room || !self.probing.is_due(self.gap(), self.main_time) {
            return None;
        }
        self.probe.take_if(|probe| !(lower..upper).contains(&probe.bound()));
        Some(match &self.probe {
            Some(probe) => self.probing.resume(lower, probe.bound()),
            None => self.probing.begin(lower, upper),
        })
    }

    /// One decision, or as much of it as fits into the turn. A refutation is posted.
    fn decide(&mut self, probed: Option<Cost>, turn: &Deadline) -> Result<Decision, OutOfTime> {
        let board = self.board;
        let Some(closure) = &self.closure else { return Ok(Decision::Undecided) };
        let bound = probed.unwrap_or_else(|| board.upper() - 1);
        let decider = match if probed.is_some() { &mut self.probe } else { &mut self.main } {
            Some(decider) => decider,
            vacant => vacant.insert(Decider::new(
                board.problem(),
                closure,
                bound,
                self.certify,
                &self.ground.deadline,
            )?),
        };
        decider.tighten(bound);
        assert_eq!(decider.bound(), bound, "a decider's bound only falls");
        let decision = decider.decide(turn);
        if probed.is_none() && !board.problem().is_mixed() {
            self.ground.swap_conflicts(decider.take_sample());
        }
        if matches!(decision, Ok(Decision::Refuted)) {
            self.lower = self.lower.max(bound + 1);
            if self.certify && bound >= board.lower() {
                board.keep_formula(decider.formula());
            }
            board.raise(bound + 1, NAME);
        }
        decision
    }
}

impl Worker for PartitionProver<'_> {
    fn work(&mut self, turn: &Deadline) -> Result<Turn> {
        if self.closure.is_none() && !self.is_needless() {
            let deadline = self.ground.deadline.share(if self.certify { 1.0 } else { 0.5 });
            self.closure = Closure::of(self.board.problem(), &deadline).unwrap_or(None);
        }
        while !self.is_needless() {
            let (probed, started) = (self.bound_to_probe(), Instant::now());
            let decision = self.decide(probed, turn);
            match probed {
                Some(_) => self.probing.record(started.elapsed(), decision.is_ok()),
                None => self.main_time += started.elapsed(),
            }
            match decision {
                Ok(Decision::Refuted) if probed.is_none() => break,
                Ok(Decision::Refuted) if !turn.passed() => continue,
                Ok(Decision::Undecided) => break,
                // New tours end the turn, so that the search can improve on them.
                Ok(Decision::Tours(tours)) => self.board.offer_tours(&tours, NAME)?,
                Ok(Decision::Refuted) | Err(OutOfTime) => {}
            }
            return Ok(Turn::Paused);
        }
        Ok(Turn::Exhausted)
    }

    fn weight(&self) -> f64 {
        let lag = lag_factor(self.gap(), self.board.gap(self.board.lower()));
        match self.board.has_solution() {
            true => (prover_weight(self.gap()) * lag).max(LEAST_WEIGHT),
            false => WEIGHT_WITHOUT_SOLUTION,
        }
    }

    fn entry_cost(&self) -> Duration {
        match self.closure {
            Some(_) => Duration::ZERO,
            None => time_for_all_paths(self.board.problem().vertex_count()),
        }
    }
}
