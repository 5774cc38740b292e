//! The annealing loop: sweeps of both kinds of step, while temperature and tolerance fall.

use std::time::{Duration, Instant};

use fastrand::Rng;

use super::acceptance::Penalties;
use super::chains::{Chains, NOWHERE};
use super::cooling::{Cooling, Goal, Schedule};
use super::exchange::Exchanger;
use super::moves;
use super::params::COOLING;
use super::record::{Record, Score};
use super::roster::Roster;
use super::ruin::Ruiner;
use super::setting::Setting;
use super::tours::Tours;
use crate::problem::{Costs, Route, Tour};

const REPORT_INTERVAL: Duration = Duration::from_millis(200);

pub struct Annealed {
    /// The best tours seen.
    pub tours: Vec<Tour>,
    pub score: Score,
    /// The tours that the round ended with.
    pub last: Vec<Tour>,
    pub steps: u64,
}

/// Cities that are on none of the `routes` are left alone.
pub fn anneal<C: Costs>(
    setting: &Setting<C>,
    (mut roster, routes): (Roster, Vec<Route>),
    schedule: &Schedule,
    rng: &mut Rng,
    report: &dyn Fn(&[Tour]),
) -> Annealed {
    let problem = setting.problem;
    let cities = routes.concat();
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
    let mut seeds = cities.clone().into_iter().cycle();

    'cooling: while !schedule.goal.is_reached_by(problem, best.score) {
        if schedule.is_for_borders {
            let borders = cities.iter().copied().filter(|&it| is_at_border(setting, &chains, it));
            let borders = Vec::from_iter(borders);
            if !borders.is_empty() {
                seeds = borders.into_iter().cycle();
            }
        }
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
    let (tours, last) = (roster.tours(best.routes), roster.tours(chains.routes()));
    Annealed { score: best.score, tours, last, steps: cooling.steps }
}

/// Whether one of a city's nearest is on another route.
fn is_at_border<C: Costs>(setting: &Setting<C>, chains: &Chains, city: usize) -> bool {
    const NEAREST: usize = 8;
    let near = setting.neighbours.of(city).iter().take(NEAREST);
    let own = chains.links[city].route;
    near.map(|&it| chains.links[it as usize].route).any(|route| route != own && route != NOWHERE)
}
