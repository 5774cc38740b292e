//! Turns decisions about single bounds into an anytime optimiser.
//!
//! One decider works just below the best solution, and ends the run if it refutes that. A second
//! probes lower bounds, so that a run that is cut short still has a bound to show.

use std::time::{Duration, Instant};

use super::probing::Probing;
use crate::deadline::{Deadline, OutOfTime};
use crate::encoding::partition::NAME;
use crate::error::Result;
use crate::method::Run;
use crate::method::worker::{Progress, Worker, gap, prover_weight};
use crate::problem::Cost;
use crate::proof::partition::decider::{Decider, Decision, Metric};

pub struct Prover<'a> {
    run: &'a Run<'a>,
    /// The share of the remaining time that finding all shortest paths may take.
    setup_share: f64,
    metric: Option<Metric>,
    main: Option<Decider>,
    main_time: Duration,
    probe: Option<Decider>,
    probing: Probing,
}

impl<'a> Prover<'a> {
    pub fn new(run: &'a Run, setup_share: f64) -> Self {
        let (main_time, probing) = Default::default();
        Self { run, setup_share, metric: None, main: None, main_time, probe: None, probing }
    }

    fn gap(&self) -> f64 {
        gap(self.run, self.run.board.lower())
    }

    /// The bound to probe now, unless it is the main decider's turn.
    fn bound_to_probe(&mut self) -> Option<Cost> {
        let (lower, upper) = (self.run.board.lower(), self.run.board.upper());
        let has_room = self.run.board.best().is_some() && upper - lower > 1;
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
        let Run { problem, options, board, deadline } = self.run;
        let Some(metric) = &self.metric else { return Ok(Decision::GaveWay) };
        let bound = probed.unwrap_or_else(|| board.upper() - 1);
        let decider = match if probed.is_some() { &mut self.probe } else { &mut self.main } {
            Some(decider) => decider,
            vacant => {
                vacant.insert(Decider::new(problem, metric, bound, options.certificate, deadline)?)
            }
        };
        decider.lower_bound_to(bound);
        let decision = decider.decide(turn)?;
        if matches!(decision, Decision::Refuted) && bound >= board.lower() {
            let lessons = options.certificate.then(|| decider.lessons());
            board.record(|statistics| statistics.lessons = lessons);
            board.raise(bound + 1, NAME);
        }
        Ok(decision)
    }
}

impl Worker for Prover<'_> {
    fn work(&mut self, turn: &Deadline) -> Result<Progress> {
        if self.metric.is_none() {
            let deadline = self.run.deadline.share(self.setup_share);
            self.metric = Metric::of(self.run.problem, &deadline).unwrap_or(None);
        }
        loop {
            let (probed, started) = (self.bound_to_probe(), Instant::now());
            let decision = self.decide(probed, turn);
            match probed {
                Some(_) => self.probing.record(started.elapsed(), decision.is_ok()),
                None => self.main_time += started.elapsed(),
            }
            match decision {
                Ok(Decision::Refuted) if !turn.passed() => continue,
                Ok(Decision::GaveWay) => return Ok(Progress::Exhausted),
                // New tours end the turn, so that the search can improve on them.
                Ok(Decision::Tours(routes)) => self.run.board.offer_routes(routes, NAME)?,
                Ok(Decision::Refuted) | Err(OutOfTime) => {}
            }
            return Ok(Progress::Continuing);
        }
    }

    fn weight(&self) -> f64 {
        prover_weight(self.gap())
    }
}
