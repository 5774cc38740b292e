//! The best solution and the best bound of a run, shared by all who work on it.
//!
//! A status follows from the two alone, so `optimal` is only ever said when a bound that someone
//! proved meets a solution that the validator passed. Costs are at the precision of the board's
//! problem; to go on at a finer one, a new board takes over.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::{Ending, Outcome, Statistics};
use crate::certificate::Certificate;
use crate::error::{Error, Result};
use crate::problem::{Assessment, Bound, Cost, Problem, Route, Solution, Status};

/// Is told the best value and the lower bound whenever either improves.
pub type Observer<'a> = &'a (dyn Fn(Option<f64>, f64) + Sync);

pub struct Board<'a> {
    problem: &'a Problem,
    started: Instant,
    observer: Observer<'a>,
    settled: Arc<AtomicBool>,
    too_coarse: Arc<AtomicBool>,
    /// A solution of a smaller value shows the precision to be too coarse.
    coarse_below: f64,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    best: Option<Solution>,
    found_by: Option<String>,
    lower: Bound,
    proved_by: Option<String>,
    cause: Option<String>,
    history: Vec<(f64, f64)>,
    statistics: Statistics,
}

/// What a board hands to the one that takes over.
pub struct Progress(State);

impl<'a> Board<'a> {
    pub fn new(problem: &'a Problem, started: Instant, observer: Observer<'a>) -> Self {
        let (settled, too_coarse, state) = Default::default();
        let coarse_below = problem.too_coarse_below();
        Self { problem, started, observer, settled, too_coarse, coarse_below, state }
    }

    /// Takes over all but the bound from a board for the same problem at a coarser precision.
    pub fn resume(&self, earlier: Progress) -> Result<()> {
        let Progress(earlier) = earlier;
        let again = |best: Solution| Solution::new(self.problem, best.routes().to_vec());
        let mut state = self.state();
        *state = State {
            best: earlier.best.map(again).transpose()?,
            found_by: earlier.found_by,
            history: earlier.history,
            statistics: Statistics {
                lessons: None,
                ending: Ending::Finished,
                ..earlier.statistics
            },
            ..State::default()
        };
        self.publish(&state);
        Ok(())
    }

    pub fn into_progress(self) -> Progress {
        Progress(std::mem::take(&mut self.state()))
    }

    /// A flag that is set once a solution shows that a finer precision is worth a new start.
    pub fn too_coarse_flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.too_coarse)
    }

    /// The problem to go on with, if the precision is what keeps this one from a proof.
    pub fn finer_problem(&self) -> Option<Problem> {
        let state = self.state();
        let value = state.best.as_ref()?.value();
        let is_rounding_left = self.is_settled() && self.assess(&state).status != Status::Optimal;
        let is_wanted = is_rounding_left || self.too_coarse.load(Ordering::Relaxed);
        (is_wanted && self.problem.spare_decimals(value) > 0).then(|| self.problem.refined(value))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The cost of the best solution, or a cost above every solution's if there is none yet.
    pub fn upper(&self) -> Cost {
        self.upper_in(&self.state())
    }

    fn upper_in(&self, state: &State) -> Cost {
        state.best.as_ref().map_or(self.problem.ceiling(), Solution::cost)
    }

    pub fn lower(&self) -> Cost {
        self.state().lower.cost
    }

    pub fn best(&self) -> Option<Solution> {
        self.state().best.clone()
    }

    pub fn is_settled(&self) -> bool {
        self.settled.load(Ordering::Relaxed)
    }

    /// A flag that is set once the problem is proven optimal or infeasible.
    pub fn settled_flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.settled)
    }

    /// Validates `routes`, and keeps them if they are the best so far.
    pub fn offer_routes(&self, routes: Vec<Route>, by: &str) -> Result<()> {
        self.offer(Solution::new(self.problem, routes)?, by);
        Ok(())
    }

    /// Keeps `solution` if it is the best so far. Only a better objective earns the credit.
    pub fn offer(&self, solution: Solution, by: &str) {
        let mut state = self.state();
        let held = state.best.as_ref().map(Solution::rank);
        // Ties go by the routes themselves, so that the result does not depend on which thread is
        // first.
        if state.best.as_ref().is_some_and(|best| {
            (best.rank(), best.routes()) <= (solution.rank(), solution.routes())
        }) {
            return;
        }
        if held.is_none_or(|(cost, _)| solution.cost() < cost) {
            state.history.push((self.started.elapsed().as_secs_f64(), solution.value()));
            state.found_by = Some(by.to_owned());
        }
        state.best = Some(solution);
        self.publish(&state);
    }

    /// Records that every solution costs at least `bound`.
    pub fn raise(&self, bound: Cost, by: &str) {
        self.raise_to(Bound::of(self.problem, bound), by);
    }

    /// [`Self::raise`] by a prover who knows more of lengths than follows from the cost.
    pub fn raise_to(&self, bound: Bound, by: &str) {
        let mut state = self.state();
        let held = state.lower;
        if bound.cost > held.cost {
            state.proved_by = Some(by.to_owned());
        }
        state.lower = held.and(bound);
        if state.lower != held {
            self.publish(&state);
        }
    }

    /// Records that there is no solution.
    pub fn refute(&self, cause: String, by: &str) {
        self.state().cause.get_or_insert(cause);
        self.raise(Cost::MAX, by);
    }

    pub fn record(&self, update: impl FnOnce(&mut Statistics)) {
        update(&mut self.state().statistics);
    }

    fn publish(&self, state: &State) {
        if state.lower.cost >= self.upper_in(state) {
            self.settled.store(true, Ordering::Relaxed);
        }
        let value = state.best.as_ref().map(Solution::value);
        if value.is_some_and(|value| 0.0 < value && value < self.coarse_below) {
            self.too_coarse.store(true, Ordering::Relaxed);
        }
        (self.observer)(value, self.assess(state).lower_bound);
    }

    /// A bound that a solution contradicts counts for nothing.
    fn assess(&self, state: &State) -> Assessment {
        Assessment::of(self.problem, state.best.as_ref(), state.lower)
            .unwrap_or(Assessment { status: Status::Feasible, lower_bound: 0.0 })
    }

    /// Fails if a bound exceeds a solution, since then the proof of that bound is wrong.
    pub fn check(&self) -> Result<()> {
        let mut state = self.state();
        if Assessment::of(self.problem, state.best.as_ref(), state.lower).is_some() {
            return Ok(());
        }
        (state.lower, state.cause, state.statistics.lessons) = Default::default();
        let by = state.proved_by.take().unwrap_or_default();
        Err(Error::Invalid(format!("{by} claimed a lower bound that a valid solution beats")))
    }

    pub fn into_outcome(self, method: &str) -> Outcome {
        let mut state = std::mem::take(&mut *self.state());
        let Assessment { status, lower_bound } = self.assess(&state);
        let no_way = || "no tours that meet the rules avoid the missing arcs".to_owned();
        let lessons = state.statistics.lessons.take();
        Outcome {
            status,
            lower_bound,
            cause: (status == Status::Infeasible).then(|| state.cause.unwrap_or_else(no_way)),
            solution: state.best,
            seconds: self.started.elapsed().as_secs_f64(),
            method: method.to_owned(),
            precision: self.problem.precision(),
            certificate: lessons.map(|lessons| Certificate::new(self.problem, &lessons)),
            found_by: state.found_by,
            proved_by: state.proved_by,
            history: state.history,
            statistics: state.statistics,
        }
    }
}
