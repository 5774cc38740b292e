//! The annealing loop: sweeps of both kinds of step, while temperature and tolerance fall.

use std::time::{Duration, Instant};

use fastrand::Rng;

use super::Setting;
use super::chains::Chains;
use super::cooling::{Cooling, Goal, Schedule};
use super::exchange::Exchanger;
use super::ruin::Ruiner;
use super::tours::Tours;
use crate::problem::{Cost, Costs, Objective, Route};

const REPORT_INTERVAL: Duration = Duration::from_millis(200);
/// The most steps between looks at the clock and updates of the climate.
const BATCH: usize = 256;
/// The exchanges attempted for each step of ruin and recreate.
const EXCHANGES: usize = 12;

pub struct Annealed {
    /// The best routes seen.
    pub routes: Vec<Route>,
    pub steps: u64,
}

pub fn anneal<C: Costs>(
    setting: &Setting<C>,
    start: &[Route],
    schedule: &Schedule,
    rng: &mut Rng,
    report: &dyn Fn(&[Route]),
) -> Annealed {
    let (problem, costs) = (setting.problem, setting.costs);
    let mut routes = start.to_vec();
    routes.resize(route_count(setting, start), Route::new());
    let cities = routes.concat();
    let mut chains = Chains::new(problem.node_count(), &routes, costs);
    let mut best = Record::new(problem.objective(), routes, &chains.lengths);
    let mut cooling = Cooling::new(setting, schedule, best.rank.0);
    let mut ruiner = Ruiner::new(setting);
    let mut reported = Instant::now();
    let batch = BATCH.min(4 * cities.len());
    // Cities are visited in route order, so that consecutive steps work on the same memory.
    let mut seeds = cities.iter().copied().cycle();

    'cooling: while !matches!(schedule.goal, Goal::Reach(floor) if best.rank.0 <= floor) {
        for _ in 0..cities.len().div_ceil(batch) {
            let Some(climate) = cooling.advance(&chains.lengths, batch) else { break 'cooling };
            for seed in seeds.by_ref().take(batch) {
                if ruiner.step(&mut chains, seed, &climate, rng) {
                    best.consider(&chains.lengths, || chains.routes());
                }
            }
        }
        let Some(climate) = cooling.advance(&chains.lengths, 0) else { break };
        let mut exchanger = Exchanger::new(
            setting,
            Tours::new(problem.node_count(), &chains.routes(), costs),
            climate,
            rng,
        );
        while exchanger.work < EXCHANGES * cities.len().max(batch) && !schedule.deadline.passed() {
            for seed in seeds.by_ref().take(batch) {
                if exchanger.step(seed) {
                    best.consider(&exchanger.tours.lengths, || exchanger.tours.routes());
                }
            }
        }
        chains = Chains::new(problem.node_count(), &exchanger.tours.routes(), costs);
        if best.is_news && reported.elapsed() > REPORT_INTERVAL {
            report(&best.routes);
            (best.is_news, reported) = (false, Instant::now());
        }
    }
    best.patience = 0;
    best.consider(&chains.lengths, || chains.routes());
    Annealed { routes: best.routes, steps: cooling.steps }
}

/// The routes of `start`, and some empty ones if more salesmen may leave the depot.
fn route_count<C: Costs>(setting: &Setting<C>, start: &[Route]) -> usize {
    let used = start.iter().filter(|route| !route.is_empty()).count();
    let most = *setting.problem.tour_counts().end();
    let wanted = if setting.problem.objective() == Objective::MinMax { most } else { 2 * used + 4 };
    wanted.min(most).max(start.len())
}

/// The best routes so far.
struct Record {
    objective: Objective,
    routes: Vec<Route>,
    /// The objective, and then the total.
    rank: (Cost, Cost),
    is_news: bool,
    /// Copying routes takes time in proportion to their cities, so after each copy a proportionate
    /// number of steps go unexamined. `patience` counts them down from `interval`.
    patience: usize,
    interval: usize,
}

impl Record {
    fn new(objective: Objective, routes: Vec<Route>, lengths: &[Cost]) -> Self {
        let interval = routes.iter().map(Vec::len).sum::<usize>() / 500;
        Self {
            objective,
            routes,
            rank: Self::rank(objective, lengths),
            is_news: false,
            patience: 0,
            interval: interval * interval.min(8),
        }
    }

    fn rank(objective: Objective, lengths: &[Cost]) -> (Cost, Cost) {
        (objective.of(lengths.iter().copied()), lengths.iter().sum())
    }

    #[inline]
    fn consider(&mut self, lengths: &[Cost], routes: impl FnOnce() -> Vec<Route>) {
        if self.patience > 0 {
            self.patience -= 1;
            return;
        }
        let rank = Self::rank(self.objective, lengths);
        if rank < self.rank {
            (self.routes, self.rank, self.is_news, self.patience) =
                (routes(), rank, true, self.interval);
        }
    }
}
