//! One thread's search: which rounds of annealing to spend its time on.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use fastrand::Rng;

use super::params::{EFFORTS, HEATS};
use super::race::Race;
use crate::deadline::Deadline;
use crate::error::Result;
use crate::method::name::Method;
use crate::method::opening::{self, Prepared, SIDE_SHARE};
use crate::method::run::{Aim, Run};
use crate::method::schedule::on_threads;
use crate::problem::{Cost, Tour};
use crate::proof::bounds::ForestProver;
use crate::proof::{Blackboard, Groundwork, Turn, Worker, wait_for_work};
use crate::search::{Goal, Schedule, Score, Search};

pub const NAME: &str = Method::Search.name();

pub(in crate::method) struct Searcher<'a> {
    pub(super) run: &'a Run<'a>,
    search: &'a Search<'a>,
    /// The number of its thread.
    pub thread: usize,
    rng: Rng,
    /// When searching must end, to leave time for [`Self::finish`].
    pub deadline: Deadline,
    /// The time that ending a round takes.
    pub(super) reserve: Duration,
    /// The best tours of this thread, which may be no solution, and their score.
    own: (Vec<Tour>, Score),
    /// The most that a long round leaves.
    pub for_provers: Duration,
    has_run_long: bool,
    race: Race,
    /// The rounds that have only looked for some solution.
    tries: u32,
    /// The time there was at the start, and the measured steps in a second.
    budget: Duration,
    speed: Option<f64>,
    /// The steps per city since the best solution last improved, and its cost then.
    stale: u64,
    seen: Cost,
}

impl<'a> Searcher<'a> {
    /// Posts the search's own first tours.
    pub fn start(run: &'a Run, prepared: &'a Prepared) -> Self {
        let (Run { problem, board, deadline, .. }, Prepared { search, reserve }) = (run, prepared);
        let given = match run.aim {
            Aim::AnySolution { near } => near.and_then(|near| search.merged(near.tours())),
            Aim::Optimum => Self::given_start(run),
        };
        let first = given.unwrap_or_else(|| search.split(None, deadline));
        let is_valid = board.offer_tours(&first, NAME).is_ok();
        let costs = || first.iter().map(|tour| problem.tour_cost(tour));
        let (cost, total) = (problem.objective().of(costs()), costs().sum());
        Self {
            run,
            search,
            thread: 0,
            rng: Rng::with_seed(run.options.seed),
            deadline: deadline
                .share(1.0 - SIDE_SHARE)
                .leaving(*reserve)
                .or_when(board.settled_flag()),
            reserve: *reserve,
            own: (first, if is_valid { Score { violation: 0, cost, total } } else { Score::WORST }),
            for_provers: Duration::ZERO,
            has_run_long: false,
            race: Race::default(),
            tries: 0,
            budget: deadline.remaining(),
            speed: None,
            stale: 0,
            seen: Cost::MAX,
        }
    }

    /// The opening of an exact method: the round-trip bound, and tidy tours.
    pub fn open(&mut self) {
        opening::post_round_trip(self.run);
        self.tidy();
    }

    /// The forest bound's prover, with a `share` of the time.
    pub fn forest<'g>(&self, ground: &'g Groundwork, share: f64) -> ForestProver<'g>
    where
        'a: 'g,
    {
        let time = self.run.deadline.leaving(self.reserve).remaining().mul_f64(share);
        ForestProver::new(self.run.board, ground, &self.search.neighbours, time)
    }

    /// Whether there is time for many rounds, between which others can take turns. Otherwise the
    /// next round takes all the time.
    pub fn has_time_to_race(&self) -> bool {
        let steps = self.speed.map_or(0.0, |speed| speed * self.budget.as_secs_f64());
        self.seen < Cost::MAX || steps as u64 >= EFFORTS.worth_a_race * self.cities()
    }

    /// Races for a `share` of the time at most, and only while that finds better tours.
    pub fn warm_up(&mut self, share: f64) {
        let deadline = self.deadline.share(share);
        let is_for_any = matches!(self.run.aim, Aim::AnySolution { .. });
        while !is_for_any
            && self.has_time_to_race()
            && self.stale < EFFORTS.warming
            && !deadline.passed()
        {
            self.round();
        }
    }

    /// Gives a prover all the time. Its tours are merely within its bound, so each is tidied, which
    /// lowers that bound in strides.
    pub fn follow(&mut self, prover: &mut dyn Worker) -> Result<()> {
        const TURN: Duration = Duration::from_millis(20);
        let (deadline, started) = (self.deadline.clone(), Instant::now());
        while !deadline.passed() {
            let upper = self.run.board.upper();
            if !prover.is_ready() {
                wait_for_work();
            } else if prover.work(&deadline.within(TURN + started.elapsed() / 16))?
                == Turn::Exhausted
            {
                break;
            }
            if self.run.board.upper() < upper {
                self.tidy();
            }
        }
        Ok(())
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

    /// Runs `work` on every thread: on this one with this searcher, and on the others with forks.
    pub fn on_all_threads(&mut self, work: impl Fn(&mut Self) -> Result<()> + Sync) -> Result<()> {
        let failed = Arc::new(AtomicBool::new(false));
        self.deadline = self.deadline.clone().or_when(Arc::clone(&failed));
        let mut forks: Vec<Self> = (1..self.run.options.thread_count())
            .map(|thread| Self { thread, ..self.fork() })
            .collect();
        on_threads([self].into_iter().chain(&mut forks), &failed, work)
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
                    thread.keep(&annealed.tours, annealed.score);
                });
            }
        });
        self.run.board.record(|statistics| statistics.iterations = Some(steps));
    }

    /// A few cool steps on the best solution.
    pub fn tidy(&mut self) {
        let steps = EFFORTS.tidying * self.cities();
        let schedule = Schedule {
            steps: Some(steps),
            deadline: self.deadline.share(SIDE_SHARE),
            ..self.schedule(HEATS.cool)
        };
        if !self.run.deadline.leaving(self.reserve).passed() {
            self.anneal(&self.best(), &schedule);
        }
    }

    /// A round that ends at the first solution. Each is twice as long as the one before, and most
    /// go on from the tours that came closest.
    fn try_for_any(&mut self) {
        let (start, heat) = match self.tries % 3 {
            _ if self.tries == 0 => (self.own.0.clone(), HEATS.cool),
            0 => (self.fresh_start(), HEATS.fresh),
            _ => (self.own.0.clone(), HEATS.warm),
        };
        let wanted = (EFFORTS.tidying << self.tries.min(12)) * self.cities();
        let left =
            self.speed.map_or(f64::MAX, |speed| speed * self.deadline.remaining().as_secs_f64());
        self.tries += 1;
        self.anneal(
            &start,
            &Schedule {
                steps: Some(wanted).filter(|&it| (it as f64) < left),
                ..self.schedule(heat)
            },
        );
    }

    /// A round of the race; or a last long one, which takes whatever time is left.
    fn round(&mut self) {
        if matches!(self.run.aim, Aim::AnySolution { .. }) {
            return self.try_for_any();
        }
        let Some(speed) = self.speed else { return self.tidy() };
        let steps_in = |time: Duration| (time.as_secs_f64() * speed) as u64;
        let (all, left) = (steps_in(self.budget), steps_in(self.deadline.remaining()));
        if !self.has_time_to_race() {
            let start = if self.has_run_long { None } else { self.single_start() };
            let heat =
                self.heat_for(left).min(if self.has_run_long { HEATS.warm } else { f64::MAX });
            return self.long_round(&start.unwrap_or_else(|| self.best()), heat);
        }
        let (rung, promoted) = self.race.next_round();
        let effort = self.race.effort(rung);
        if left < (all / 2).min(EFFORTS.last_round * self.cities()) + effort * self.cities() {
            return self.long_round(&self.best(), HEATS.warm);
        }
        let heat = if promoted.is_some() { HEATS.warm } else { HEATS.fresh };
        let start = promoted.unwrap_or_else(|| self.fresh_start());
        let (score, tours) = self.anneal(
            &start,
            &Schedule { steps: Some(effort * self.cities()), ..self.schedule(heat) },
        );
        self.race.enter(rung, score, tours);

        let upper = self.run.board.upper();
        self.stale = if upper < self.seen { 0 } else { self.stale + effort };
        self.seen = upper;
    }

    /// A round that takes all the time. The first leaves a little if there are provers that could
    /// use it, since good tours often bring a proof within easy reach.
    fn long_round(&mut self, start: &[Tour], heat: f64) {
        let spare = if self.has_run_long { Duration::ZERO } else { self.for_provers };
        let deadline = self.deadline.leaving(spare.min(self.deadline.remaining() / 4));
        self.has_run_long = true;
        self.anneal(start, &Schedule { deadline, ..self.schedule(heat) });
    }

    /// The user's tours; or for the fewest salesmen, those that have shown so few to be enough.
    fn given_start(run: &Run) -> Option<Vec<Tour>> {
        match &run.options.initial {
            _ if run.problem.most_tours().is_some() => {
                run.board.with_best(|it| it.tours().to_vec())
            }
            initial => Some(initial.as_ref()?.again(run.problem).ok()?.tours().to_vec()),
        }
    }

    /// Where a run of one round begins. Sectors start worse than a split tour, but end better.
    fn single_start(&mut self) -> Option<Vec<Tour>> {
        Self::given_start(self.run).or_else(|| self.search.sectors(&mut self.rng, &self.deadline))
    }

    fn fresh_start(&mut self) -> Vec<Tour> {
        let sectors =
            (self.rng.u8(..10) < 7).then(|| self.search.sectors(&mut self.rng, &self.deadline));
        sectors.flatten().unwrap_or_else(|| self.search.split(Some(&mut self.rng), &self.deadline))
    }

    pub(super) fn best(&self) -> Vec<Tour> {
        self.run.board.with_best(|best| best.tours().to_vec()).unwrap_or_else(|| self.own.0.clone())
    }

    pub(super) fn cities(&self) -> u64 {
        self.run.problem.cities().len() as u64
    }

    /// The more steps there are to cool over, the hotter a round can start. A user's own tours are
    /// worth more than their shape would be after that.
    pub(super) fn heat_for(&self, steps: u64) -> f64 {
        let hottest =
            if self.run.options.initial.is_some() { 2.0 * HEATS.cool } else { HEATS.hottest };
        let effort = steps as f64 / self.cities() as f64;
        (0.2 * effort.sqrt()).min(0.02 * effort).clamp(HEATS.cool, hottest)
    }

    fn schedule(&self, heat: f64) -> Schedule {
        Schedule {
            goal: match self.run.aim {
                Aim::Optimum => Goal::Reach(self.run.board.lower()),
                Aim::AnySolution { .. } => Goal::Feasibility,
            },
            heat,
            steps: None,
            deadline: self.deadline.clone(),
        }
    }

    pub(super) fn anneal(&mut self, start: &[Tour], schedule: &Schedule) -> (Score, Vec<Tour>) {
        let (run, started) = (self.run, Instant::now());
        let annealed =
            self.search.anneal(start, schedule, &mut self.rng, &|tours| post(run, tours));
        if annealed.steps > 0 {
            self.speed = Some(annealed.steps as f64 / started.elapsed().as_secs_f64().max(1e-9));
        }
        self.keep(&annealed.tours, annealed.score);
        (annealed.score, annealed.tours)
    }

    fn keep(&mut self, tours: &[Tour], score: Score) {
        if score.violation == 0 {
            post(self.run, tours);
        }
        // The search's own costs may be off in the last unit.
        let problem = self.run.problem;
        let cost = problem.objective().of(tours.iter().map(|tour| problem.tour_cost(tour)));
        if (score.violation, cost) < (self.own.1.violation, self.own.1.cost) {
            self.own = (tours.to_vec(), Score { cost, ..score });
        }
    }
}

/// Tours over a missing arc, or too long by less than the rounding of costs, are passed over.
fn post(run: &Run, tours: &[Tour]) {
    let (refused, problem) = (run.board.offer_tours(tours, NAME), run.problem);
    debug_assert!(
        refused.is_ok() || !problem.is_complete() || problem.has_resource_limits(),
        "{refused:?}"
    );
}

impl Worker for Searcher<'_> {
    /// A round cannot be paused, so it takes the time it needs.
    fn work(&mut self, _: &Deadline) -> Result<Turn> {
        // Tours that a prover has just found are merely within its bound.
        if self.run.board.has_solution()
            && (0, self.run.board.upper()) < (self.own.1.violation, self.own.1.cost)
        {
            self.tidy();
        }
        if !self.deadline.passed() {
            self.round();
        }
        Ok(Turn::Paused)
    }

    /// With other threads searching, the first is better spent on what only it can do for proofs.
    fn weight(&self) -> f64 {
        let helpers = if self.thread == 0 { self.run.options.thread_count() - 1 } else { 0 };
        1.0 / (1.0 + (self.stale as f64 / EFFORTS.patience).powi(2)) / (1.0 + 4.0 * helpers as f64)
    }
}
