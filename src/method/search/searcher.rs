//! One thread's search: which rounds of annealing to spend its time on.

use std::time::{Duration, Instant};

use fastrand::Rng;

use super::race::Race;
use super::{NAME, SIDE_SHARE};
use crate::deadline::Deadline;
use crate::error::Result;
use crate::method::Run;
use crate::method::worker::{Progress, Worker};
use crate::problem::{Cost, Costs, Objective, Route};
use crate::search::{Goal, Schedule, Search};

// Efforts, in steps per city.
const TIDYING: u64 = 25;
/// With less than this in all, one long round beats a race.
const WORTH_A_RACE: u64 = 3000;
/// The most that a race leaves for its last round.
const LAST_ROUND: u64 = 2000;
/// After this much without an improvement, the search halves its claim on time.
const PATIENCE: f64 = 10_000.0;

// First temperatures, in typical arc costs.
const COOL: f64 = 0.15;
/// Loosens the routes, but keeps their overall shape.
const WARM: f64 = 0.8;
const FRESH: f64 = 2.0;
const HOTTEST: f64 = 5.0;

pub struct Searcher<'a> {
    run: &'a Run<'a>,
    search: &'a Search<'a>,
    rng: Rng,
    /// When searching must end, to leave time for [`Self::finish`].
    pub deadline: Deadline,
    /// The best routes of this thread, which may use missing arcs, and their cost.
    own: (Vec<Route>, Cost),
    race: Race,
    /// The time there was at the start, and the measured steps in a second.
    budget: Duration,
    speed: Option<f64>,
    /// The steps per city since the best solution last improved, and its cost then.
    stale: u64,
    seen: Cost,
}

impl<'a> Searcher<'a> {
    /// Posts a first solution.
    pub fn start(run: &'a Run, search: &'a Search) -> Self {
        let mut searcher = Self {
            run,
            search,
            rng: Rng::with_seed(run.options.seed),
            deadline: run.deadline.share(1.0 - SIDE_SHARE).or_when(run.board.settled_flag()),
            own: (Vec::new(), Cost::MAX),
            race: Race::default(),
            budget: run.deadline.remaining(),
            speed: None,
            stale: 0,
            seen: Cost::MAX,
        };
        searcher.keep(&searcher.initial().unwrap_or_else(|| search.split(None)));
        searcher
    }

    fn fork(&mut self) -> Self {
        Self {
            rng: self.rng.fork(),
            deadline: self.deadline.clone(),
            own: self.own.clone(),
            race: Race::default(),
            ..*self
        }
    }

    /// Runs `main` on this thread, while all the others search.
    pub fn beside_others(
        &mut self,
        main: impl FnOnce(&mut Self, &Deadline) -> Result<()>,
    ) -> Result<()> {
        std::thread::scope(|scope| {
            for mut other in (1..self.run.options.thread_count()).map(|_| self.fork()) {
                scope.spawn(move || {
                    while !other.deadline.passed() {
                        other.round()
                    }
                });
            }
            let deadline = self.deadline.clone();
            main(self, &deadline)
        })
    }

    /// One round of exactly `steps` steps on every thread. No thread looks at the clock or at
    /// another's results, so the outcome depends only on the seed and the number of threads.
    pub fn count_steps(&mut self, steps: u64) {
        self.deadline = self.run.deadline.clone();
        let schedule = Schedule { steps: Some(steps), ..self.schedule(self.heat_for(steps)) };
        std::thread::scope(|scope| {
            for mut thread in (0..self.run.options.thread_count()).map(|_| self.fork()) {
                let schedule = &schedule;
                scope.spawn(move || {
                    let start = thread.single_start().unwrap_or_else(|| thread.own.0.clone());
                    let annealed = thread.search.anneal(&start, schedule, &mut thread.rng, &|_| ());
                    thread.keep(&annealed.routes);
                });
            }
        });
        self.run.board.record(|statistics| statistics.iterations = Some(steps));
    }

    /// A few cool steps on the best solution.
    pub fn tidy(&mut self) {
        let steps = TIDYING * self.cities();
        let schedule = Schedule {
            steps: Some(steps),
            deadline: self.deadline.share(SIDE_SHARE),
            ..self.schedule(COOL)
        };
        self.anneal(&self.best(), &schedule);
    }

    /// Under min-max, shortens the other tours without lengthening the longest.
    pub fn finish(&mut self) {
        if self.run.problem.objective() == Objective::MinMax && self.run.board.best().is_some() {
            let (steps, deadline) = (Some(2 * TIDYING * self.cities()), self.run.deadline.clone());
            self.anneal(
                &self.best(),
                &Schedule { goal: Goal::Shorten, heat: COOL, steps, deadline },
            );
        }
    }

    /// A round of the race; or a last long one, which takes whatever time is left.
    fn round(&mut self) {
        let Some(speed) = self.speed else { return self.tidy() };
        let steps_in = |time: Duration| (time.as_secs_f64() * speed) as u64;
        let (all, left) = (steps_in(self.budget), steps_in(self.deadline.remaining()));
        let has_raced = self.seen < Cost::MAX;
        if !has_raced && all < WORTH_A_RACE * self.cities() {
            let start = self.single_start().unwrap_or_else(|| self.best());
            self.anneal(&start, &self.schedule(self.heat_for(left)));
            return;
        }
        let (rung, promoted) = self.race.next_round();
        let effort = self.race.effort(rung);
        if left < (all / 2).min(LAST_ROUND * self.cities()) + effort * self.cities() {
            self.anneal(&self.best(), &self.schedule(WARM));
            return;
        }
        let heat = if promoted.is_some() { WARM } else { FRESH };
        let start = promoted.unwrap_or_else(|| self.fresh_start());
        let (cost, routes) = self.anneal(
            &start,
            &Schedule { steps: Some(effort * self.cities()), ..self.schedule(heat) },
        );
        self.race.enter(rung, cost, routes);

        let upper = self.run.board.upper();
        self.stale = if upper < self.seen { 0 } else { self.stale + effort };
        self.seen = upper;
    }

    fn initial(&self) -> Option<Vec<Route>> {
        self.run.options.initial.as_ref().map(|tours| tours.routes().to_vec())
    }

    /// Where a run of one round begins. Sectors start worse than a split tour, but end better.
    fn single_start(&mut self) -> Option<Vec<Route>> {
        self.initial().or_else(|| self.search.sectors(&mut self.rng, &self.deadline.share(0.1)))
    }

    fn fresh_start(&mut self) -> Vec<Route> {
        let sectors =
            (self.rng.u8(..10) < 7).then(|| self.search.sectors(&mut self.rng, &self.deadline));
        sectors.flatten().unwrap_or_else(|| self.search.split(Some(&mut self.rng)))
    }

    fn best(&self) -> Vec<Route> {
        self.run.board.best().map_or_else(|| self.own.0.clone(), |best| best.routes().to_vec())
    }

    fn cities(&self) -> u64 {
        self.run.problem.cities().len() as u64
    }

    /// The more steps there are to cool over, the hotter a round can start. A user's own tours are
    /// worth more than their shape would be after that.
    fn heat_for(&self, steps: u64) -> f64 {
        let hottest = if self.run.options.initial.is_some() { 2.0 * COOL } else { HOTTEST };
        let effort = steps as f64 / self.cities() as f64;
        (0.2 * effort.sqrt()).min(0.02 * effort).clamp(COOL, hottest)
    }

    fn schedule(&self, heat: f64) -> Schedule {
        Schedule {
            goal: Goal::Reach(self.run.board.lower()),
            heat,
            steps: None,
            deadline: self.deadline.clone(),
        }
    }

    fn anneal(&mut self, start: &[Route], schedule: &Schedule) -> (Cost, Vec<Route>) {
        let (run, started) = (self.run, Instant::now());
        let annealed =
            self.search.anneal(start, schedule, &mut self.rng, &|routes| post(run, routes));
        self.speed = Some(annealed.steps as f64 / started.elapsed().as_secs_f64().max(1e-9));
        (self.keep(&annealed.routes), annealed.routes)
    }

    fn keep(&mut self, routes: &[Route]) -> Cost {
        let problem = self.run.problem;
        let cost = problem.objective().of(routes.iter().map(|route| problem.route_cost(route)));
        post(self.run, routes);
        if cost < self.own.1 {
            self.own = (routes.to_vec(), cost);
        }
        cost
    }
}

/// Routes over a missing arc are no solution, and are passed over.
fn post(run: &Run, routes: &[Route]) {
    let refused = run.board.offer_routes(routes.to_vec(), NAME);
    debug_assert!(refused.is_ok() || !run.problem.is_complete(), "{refused:?}");
}

impl Worker for Searcher<'_> {
    /// A round cannot be paused, so it takes the time it needs.
    fn work(&mut self, _: &Deadline) -> Result<Progress> {
        // Tours that a prover has just found are merely within its bound.
        if self.run.board.upper() < self.own.1 {
            self.tidy();
        }
        self.round();
        Ok(Progress::Continuing)
    }

    /// With other threads searching, this one is better spent on proofs.
    fn weight(&self) -> f64 {
        let helpers = self.run.options.thread_count() - 1;
        1.0 / (1.0 + (self.stale as f64 / PATIENCE).powi(2)) / (1.0 + 4.0 * helpers as f64)
    }
}
