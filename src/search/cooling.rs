//! How temperature and the tolerance for imbalance fall during a round of annealing.

use std::time::{Duration, Instant};

use super::Setting;
use super::energy::{Climate, Energy};
use crate::deadline::Deadline;
use crate::problem::{Cost, Costs, Objective};

/// In typical arc costs.
const LAST_TEMPERATURE: f64 = 0.045;
/// The first and last width of the [balancing](Energy::balancing) energy, in longest tours.
const WIDTHS: [f64; 2] = [0.06, 0.003];
/// The end of a round is a quench, which presses out the imbalance that the width allowed: over
/// this share of the round, the width falls by this further factor.
const QUENCH_SHARE: f64 = 0.2;
const QUENCH_FACTOR: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Lower the objective, and stop early if it gets down to this.
    Reach(Cost),
    /// Lower the total without lengthening the longest tour.
    Shorten,
}

#[derive(Clone, Debug)]
pub struct Schedule {
    pub goal: Goal,
    /// The first temperature, in typical arc costs.
    pub heat: f64,
    /// The ruin-and-recreate steps to cool over. Without a number, cooling takes until the
    /// deadline.
    pub steps: Option<u64>,
    pub deadline: Deadline,
}

/// Turns progress through a schedule into a climate.
pub struct Cooling<'a> {
    schedule: &'a Schedule,
    started: Instant,
    duration: Duration,
    pub steps: u64,
    /// The first and the last value of each, between which they fall geometrically.
    temperature: [f64; 2],
    width: [f64; 2],
    /// The energy, if it does not change on the way.
    fixed: Option<Energy>,
}

impl<'a> Cooling<'a> {
    pub fn new<C: Costs>(setting: &Setting<C>, schedule: &'a Schedule, longest: Cost) -> Self {
        let fixed = match (setting.problem.objective(), schedule.goal) {
            (Objective::MinSum, _) => Some(Energy::TOTAL),
            (Objective::MinMax, Goal::Shorten) => Some(Energy::capped(longest)),
            (Objective::MinMax, Goal::Reach(_)) => None,
        };
        // A route over a missing arc says nothing of how long routes are.
        let typical = (longest as f64)
            .clamp(setting.unit, setting.unit * setting.problem.node_count() as f64);
        Self {
            schedule,
            started: Instant::now(),
            duration: schedule.deadline.remaining(),
            steps: 0,
            temperature: [schedule.heat, LAST_TEMPERATURE].map(|heat| heat * setting.unit),
            width: WIDTHS.map(|share| share * typical),
            fixed,
        }
    }

    /// The climate for the next `steps` steps; `None` at the end of the schedule.
    pub fn advance(&mut self, lengths: &[Cost], steps: usize) -> Option<Climate> {
        let progress = match self.schedule.steps {
            Some(all) => self.steps as f64 / all.max(1) as f64,
            None => self.started.elapsed().as_secs_f64() / self.duration.as_secs_f64(),
        };
        if progress >= 1.0 || self.schedule.deadline.passed() {
            return None;
        }
        self.steps += steps as u64;
        let now = |[first, last]: [f64; 2]| first * (last / first).powf(progress);
        let quench = QUENCH_FACTOR.powf(((progress - 1.0) / QUENCH_SHARE + 1.0).max(0.0));
        let energy =
            self.fixed.unwrap_or_else(|| Energy::balancing(lengths, now(self.width) * quench));
        Some(Climate { energy, temperature: now(self.temperature) * quench.sqrt() })
    }
}
