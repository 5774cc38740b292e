//! The best solution and the best bound of a run, shared by all who work on it.
//!
//! A status follows from the two alone, so `optimal` is only ever said when a bound that someone
//! proved meets a solution that the validator passed.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::{Outcome, Statistics, Status};
use crate::error::{Error, Result};
use crate::problem::{Cost, MISSING, Problem, Route, Solution};

/// Is told the best value and the lower bound whenever either improves.
pub type Observer<'a> = &'a (dyn Fn(Option<f64>, f64) + Sync);

pub struct Board<'a> {
    problem: &'a Problem,
    started: Instant,
    observer: Observer<'a>,
    settled: Arc<AtomicBool>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    best: Option<Solution>,
    found_by: Option<String>,
    lower: Cost,
    proved_by: Option<String>,
    cause: Option<String>,
    history: Vec<(f64, f64)>,
    statistics: Statistics,
}

impl State {
    fn upper(&self) -> Cost {
        self.best.as_ref().map_or(MISSING, Solution::cost)
    }
}

impl<'a> Board<'a> {
    pub fn new(problem: &'a Problem, started: Instant, observer: Observer<'a>) -> Self {
        Self { problem, started, observer, settled: Arc::default(), state: Mutex::default() }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The cost of the best solution, or a cost above every solution's if there is none yet.
    pub fn upper(&self) -> Cost {
        match &self.state().best {
            Some(best) => best.cost(),
            None => self.ceiling(),
        }
    }

    /// More than any solution costs. Only a matrix can lack arcs, and so be infeasible.
    fn ceiling(&self) -> Cost {
        if self.problem.instance().points().is_some() { Cost::MAX / 2 } else { MISSING }
    }

    pub fn lower(&self) -> Cost {
        self.state().lower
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
        let mut state = self.state();
        if bound > state.lower {
            state.lower = bound;
            state.proved_by = Some(by.to_owned());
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
        if state.lower >= state.best.as_ref().map_or(self.ceiling(), Solution::cost) {
            self.settled.store(true, Ordering::Relaxed);
        }
        (self.observer)(state.best.as_ref().map(Solution::value), self.bound_as_length(state));
    }

    fn bound_as_length(&self, state: &State) -> f64 {
        match &state.best {
            Some(best) if state.lower >= best.cost() => best.value(),
            _ => self.problem.bound_as_length(state.lower),
        }
    }

    /// Fails if a bound exceeds a solution, since then the proof of that bound is wrong.
    pub fn check(&self) -> Result<()> {
        let mut state = self.state();
        if state.best.is_none() || state.lower <= state.upper() {
            return Ok(());
        }
        state.lower = 0;
        state.cause = None;
        let by = state.proved_by.take().unwrap_or_default();
        Err(Error::Invalid(format!("{by} claimed a lower bound that a valid solution beats")))
    }

    pub fn into_outcome(self, method: &str) -> Outcome {
        let state = std::mem::take(&mut *self.state());
        let status = match &state.best {
            Some(best) if state.lower == best.cost() => Status::Optimal,
            Some(_) => Status::Feasible,
            None if state.lower >= self.ceiling() => Status::Infeasible,
            None => Status::Unknown,
        };
        let no_way = || "no tours that meet the rules avoid the missing arcs".to_owned();
        let infeasible = status == Status::Infeasible;
        Outcome {
            status,
            lower_bound: if infeasible { f64::INFINITY } else { self.bound_as_length(&state) },
            cause: infeasible.then(|| state.cause.unwrap_or_else(no_way)),
            solution: state.best,
            seconds: self.started.elapsed().as_secs_f64(),
            method: method.to_owned(),
            found_by: state.found_by,
            proved_by: state.proved_by,
            history: state.history,
            statistics: state.statistics,
        }
    }
}
