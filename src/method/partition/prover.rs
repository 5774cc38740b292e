//! Turns decisions about single bounds into an anytime optimiser.
//!
//! One decider works just below the best solution, and ends the run if it refutes that. A second
//! probes lower bounds, so that a run that is cut short still has a bound to show.

use std::time::{Duration, Instant};

use super::decider::{Decider, Decision, Metric};
use crate::deadline::{Deadline, OutOfTime};
use crate::encoding::partition::NAME;
use crate::error::Result;
use crate::method::Run;
use crate::method::worker::{Progress, Worker, gap, prover_weight};
use crate::problem::Cost;

/// A probe this close to the best solution would cost as much as the proof itself.
const SMALLEST_PROBED_GAP: f64 = 0.004;
/// The most that a probe tries to take of the gap.
const WIDEST_STRIDE: f64 = 0.3;

pub struct Prover<'a> {
    run: &'a Run<'a>,
    /// The share of the remaining time that finding all shortest paths may take.
    setup_share: f64,
    metric: Option<Metric>,
    main: Option<Decider>,
    probe: Option<Decider>,
    /// The share of the gap by which the next probe tries to raise the bound. The first aims at the
    /// bound itself, which where one far city dominates is often the optimum.
    stride: f64,
    /// The time spent on the main decider, on all probes, and on the present probe's bound.
    main_time: Duration,
    probing_time: Duration,
    probe_time: Duration,
}

impl<'a> Prover<'a> {
    pub fn new(run: &'a Run, setup_share: f64) -> Self {
        let [main_time, probing_time, probe_time] = [Duration::ZERO; 3];
        Self {
            run,
            setup_share,
            metric: None,
            main: None,
            probe: None,
            stride: 0.0,
            main_time,
            probing_time,
            probe_time,
        }
    }

    fn gap(&self) -> f64 {
        gap(self.run, self.run.board.lower())
    }

    /// The nearer the proof seems, the less time goes to probes.
    fn should_probe(&self) -> bool {
        let board = self.run.board;
        let has_room = board.best().is_some()
            && board.upper() - board.lower() > 1
            && (self.stride == 0.0 || self.gap() > SMALLEST_PROBED_GAP);
        has_room
            && self.probing_time.as_secs_f64()
                * if self.stride == 0.0 { 0.5 } else { (2.0 * prover_weight(self.gap())).max(0.25) }
                <= self.main_time.as_secs_f64()
    }

    fn probe_bound(&mut self) -> Cost {
        let (lower, upper) = (self.run.board.lower(), self.run.board.upper());
        let fresh = lower + ((upper - lower) as f64 * self.stride) as Cost;
        match self.probe.as_ref().map(Decider::bound).filter(|bound| (lower..upper).contains(bound))
        {
            // A probe that has taken longer than all before it aimed too high.
            Some(bound) if self.probe_time > self.probing_time / 2 + Duration::from_millis(10) => {
                self.stride /= 2.0;
                self.probe_time = Duration::ZERO;
                lower.midpoint(bound)
            }
            Some(bound) => bound,
            None => {
                (self.probe, self.probe_time) = (None, Duration::ZERO);
                fresh
            }
        }
    }

    /// One decision, or as much of it as fits into the turn.
    fn decide(&mut self, probing: bool, turn: &Deadline) -> Result<Result<Progress, OutOfTime>> {
        let Run { problem, options, board, deadline } = self.run;
        let bound = if probing { self.probe_bound() } else { board.upper() - 1 };
        let Some(metric) = &self.metric else { return Ok(Ok(Progress::Exhausted)) };
        let decider = match if probing { &mut self.probe } else { &mut self.main } {
            Some(decider) => decider,
            vacant => match Decider::new(problem, metric, bound, options.certificate, deadline) {
                Ok(decider) => vacant.insert(decider),
                Err(OutOfTime) => return Ok(Err(OutOfTime)),
            },
        };
        decider.lower_bound_to(bound);
        match decider.decide(turn) {
            Ok(Decision::Tours(routes)) => board.offer_routes(routes, NAME)?,
            Ok(Decision::Refuted) => {
                if options.certificate && bound >= board.lower() {
                    board.record(|statistics| statistics.lessons = Some(decider.lessons()));
                }
                board.raise(bound + 1, NAME);
            }
            Ok(Decision::GaveWay) => return Ok(Ok(Progress::Exhausted)),
            Err(OutOfTime) => return Ok(Err(OutOfTime)),
        }
        Ok(Ok(Progress::Continuing))
    }
}

impl Worker for Prover<'_> {
    fn work(&mut self, turn: &Deadline) -> Result<Progress> {
        if self.metric.is_none() {
            self.metric = Metric::of(self.run.problem, &self.run.deadline.share(self.setup_share))
                .unwrap_or(None);
        }
        let upper = self.run.board.upper();
        loop {
            let (probing, started) = (self.should_probe(), Instant::now());
            let progress = self.decide(probing, turn)?;
            let took = started.elapsed();
            if probing {
                (self.probing_time, self.probe_time) =
                    (self.probing_time + took, self.probe_time + took);
                // A probe that took little of the time so far could have aimed higher.
                if progress.is_ok() && self.stride == 0.0 {
                    self.stride = WIDEST_STRIDE;
                } else if progress.is_ok()
                    && self.probe_time < self.probing_time / 8 + Duration::from_millis(2)
                {
                    self.stride = (self.stride * 1.5).min(WIDEST_STRIDE);
                }
            } else {
                self.main_time += took;
            }
            // A new solution is handed back at once, for the search to improve on.
            if progress != Ok(Progress::Continuing)
                || self.run.board.upper() < upper
                || turn.passed()
            {
                return Ok(progress.unwrap_or(Progress::Continuing));
            }
        }
    }

    fn weight(&self) -> f64 {
        prover_weight(self.gap())
    }
}
