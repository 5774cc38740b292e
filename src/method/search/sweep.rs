//! One pass from a first solution to the last, on all threads, when there is time for no more.
//!
//! Annealing settles which route serves which city, and is too slow to order long routes well. So
//! it keeps to their borders, and pauses before its quench for Lin and Kernighan to order them.

use std::time::Duration;

use super::params::SWEEP;
use super::searcher::Searcher;
use crate::deadline::Deadline;
use crate::problem::Tour;
use crate::proof::wait_for_work;
use crate::search::Schedule;

impl Searcher<'_> {
    /// Spends all that is left, apart from the provers' time. The first searcher starts threads of
    /// its own for this, so the others stand by.
    pub(super) fn sweep(&mut self) {
        let end = &self.before_provers();
        if self.thread == 0 {
            self.lead_sweep(end);
        } else if !self.budget.is_counted() {
            while !end.passed() {
                wait_for_work();
            }
        }
        self.budget.spend(self.budget.left());
        (self.is_to_sweep, self.for_provers) = (false, Duration::ZERO);
    }

    fn lead_sweep(&mut self, end: &Deadline) {
        let threads = self.run.options.thread_count();
        let sectors = || self.search.sectors(threads, &mut self.rng, end);
        let mut tours = Self::given_start(self.run).or_else(sectors).unwrap_or_else(|| self.best());
        self.adopt(&tours);
        if self.has_one_tour() {
            self.reorder(&mut tours, 1.0, end);
            return;
        }
        let busy = tours.iter().filter(|tour| !tour.cities.is_empty()).count();
        let stops = self.cities() as f64 / busy as f64;
        let inside = stops / (stops + SWEEP.long_route);
        let ordering = SWEEP.ordering * inside;
        let steps = self.budget.left() * threads.min(self.search.most_groups(&tours)) as u64;
        let schedule =
            Schedule { is_for_borders: inside > 0.5, ..self.schedule(self.heat_for(steps)) };
        // Without much reordering to make up for, annealing takes its usual course.
        let first = (SWEEP.pause + (SWEEP.before_pause - SWEEP.pause) * inside) * (1.0 - ordering);
        let pause = SWEEP.pause;
        self.cool(&mut tours, Schedule { span: [0.0, pause], ..schedule.clone() }, first, end);
        self.reorder(&mut tours, ordering / (1.0 - first), end);
        self.cool(&mut tours, Schedule { span: [pause, 1.0], ..schedule }, 1.0, end);
    }

    /// Anneals for a `share` of what is left before the `end`.
    fn cool(&mut self, tours: &mut Vec<Tour>, schedule: Schedule, share: f64, end: &Deadline) {
        let (steps, deadline) = self.budget.portion(share, end);
        if !deadline.passed() {
            let (schedule, threads) =
                (Schedule { steps, deadline, ..schedule }, self.run.options.thread_count());
            let report = self.reporter();
            *tours =
                self.search.anneal_together(tours, (&schedule, threads), &mut self.rng, &report);
            self.budget.spend(steps.unwrap_or(0));
            self.adopt(tours);
        }
    }

    /// Reorders the routes for a `share` of what is left before the `end`.
    fn reorder(&mut self, tours: &mut Vec<Tour>, share: f64, end: &Deadline) {
        let (steps, deadline) = self.budget.portion(share, end);
        if !deadline.passed() {
            let threads = self.run.options.thread_count();
            let kicks = steps.map(|steps| steps * threads as u64 / SWEEP.steps_per_kick);
            *tours = self.search.reordered(tours, (kicks, threads), &mut self.rng, &deadline);
            self.budget.spend(steps.unwrap_or(0));
            self.adopt(tours);
        }
    }
}
