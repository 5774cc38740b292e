//! The annealing loop: sweeps of both kinds of step, while temperature and tolerance fall.

use std::time::{Duration, Instant};

use fastrand::Rng;

use super::acceptance::Penalties;
use super::chains::Chains;
use super::cooling::{Cooling, Goal, Schedule};
use super::exchange::Exchanger;
use super::moves;
use super::params::COOLING;
use super::record::{Record, Score};
use super::roster::Roster;
use super::ruin::Ruiner;
use super::setting::Setting;
use super::tours::Tours;
use crate::problem::{Costs, Tour};

const REPORT_INTERVAL: Duration = Duration::from_millis(200);

pub struct Annealed {
    /// The best tours seen.
    pub tours: Vec<Tour>,
    pub score: Score,
    pub steps: u64,
}

pub fn anneal<C: Costs>(
    setting: &Setting<C>,
    start: &[Tour],
    schedule: &Schedule,
    rng: &mut Rng,
    report: &dyn Fn(&[Tour]),
) -> Annealed {
    let problem = setting.problem;
    let (mut roster, routes) = Roster::new(problem, start);
    let cities = routes.concat();
    assert_eq!(cities.len(), problem.cities().len());
    let mut chains = Chains::new(setting, &roster, &routes);
    if let Goal::Even { settled } = schedule.goal {
        roster.settle(&chains.usages.lengths, settled);
    }
    let penalties = Penalties::new(problem, setting.unit);
    let mut best = Record::new(problem.objective(), &roster, penalties, routes, &chains.usages);
    let mut cooling = Cooling::new(setting, schedule, &roster, best.score.cost);
    let mut ruiner = Ruiner::new(setting, &roster);
    let mut reported = Instant::now();
    let batch = COOLING.batch.min(4 * cities.len());
    // Cities are visited in route order, so that consecutive steps work on the same memory.
    let mut seeds = cities.iter().copied().cycle();
    let is_reached = |score: Score| match schedule.goal {
        Goal::Reach(floor) => score.violation == 0 && score.cost <= floor,
        Goal::Feasibility => score.violation == 0 && score.cost < problem.ceiling(),
        Goal::Shorten | Goal::Even { .. } => false,
    };

    'cooling: while !is_reached(best.score) {
        for _ in 0..cities.len().div_ceil(batch) {
            let Some(acceptance) = cooling.advance(&chains.usages, batch) else { break 'cooling };
            for seed in seeds.by_ref().take(batch) {
                if ruiner.step(&mut chains, seed, &acceptance, rng) {
                    best.consider(&chains.usages, || chains.routes());
                }
            }
        }
        let Some(acceptance) = cooling.advance(&chains.usages, 0) else { break };
        let tours = Tours::new(setting, &roster, &chains.routes());
        let mut exchanger = Exchanger::new(setting, tours, acceptance, rng);
        let work = COOLING.exchanges * cities.len().max(batch);
        while exchanger.work < work && !schedule.deadline.passed() {
            for seed in seeds.by_ref().take(batch) {
                if moves::attempt_any(&mut exchanger, seed) {
                    best.consider(&exchanger.tours.usages, || exchanger.tours.routes());
                }
            }
        }
        chains = Chains::new(setting, &roster, &exchanger.tours.routes());
        debug_assert_eq!(chains.usages, exchanger.tours.usages);
        if best.is_news && best.score.violation == 0 && reported.elapsed() > REPORT_INTERVAL {
            report(&roster.tours(best.routes.clone()));
            (best.is_news, reported) = (false, Instant::now());
        }
    }
    best.examine(&chains.usages, || chains.routes());
    Annealed { score: best.score, tours: roster.tours(best.routes), steps: cooling.steps }
}
