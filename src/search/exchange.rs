//! Annealing steps that cut and rejoin routes. They move long stretches at once, which ruin and
//! recreate cannot.

use std::ops::RangeInclusive;

use fastrand::Rng;

use super::Setting;
use super::energy::Climate;
use super::moves::{cross, or_opt, tail_swap, two_opt};
use super::tours::{Piece, Place, Tours};
use crate::problem::Costs;

/// Rewriting this many cities of a route takes as long as one attempt.
const CITIES_PER_ATTEMPT: usize = 8;

pub struct Exchanger<'a, C: Costs> {
    pub tours: Tours<'a, C>,
    /// The time spent, in attempts.
    pub work: usize,
    pub rng: &'a mut Rng,
    setting: &'a Setting<'a, C>,
    climate: Climate,
    stops: RangeInclusive<usize>,
    may_stay_home: bool,
}

impl<'a, C: Costs> Exchanger<'a, C> {
    pub fn new(
        setting: &'a Setting<'a, C>,
        tours: Tours<'a, C>,
        climate: Climate,
        rng: &'a mut Rng,
    ) -> Self {
        let (stops, may_stay_home) = (setting.problem.stops(), setting.problem.may_stay_home());
        Self { tours, work: 0, rng, setting, climate, stops, may_stay_home }
    }

    /// Tries one random move that joins `city` to a neighbour. Returns whether it was made.
    #[inline]
    pub fn step(&mut self, city: usize) -> bool {
        self.work += 1;
        let Some(a) = self.tours.place(city) else { return false };
        let Some(b) = self.neighbour(a) else { return false };
        match (a.route == b.route, self.rng.bool()) {
            (true, true) => two_opt::attempt(self, a, b),
            (true, false) => or_opt::attempt(self, a, b),
            (false, true) => tail_swap::attempt(self, a, b),
            (false, false) => cross::attempt(self, a, b),
        }
    }

    /// The place of a random neighbour of the node at `place`, more often a near one.
    #[inline]
    pub fn neighbour(&mut self, place: Place) -> Option<Place> {
        let list = self.setting.neighbours.of(self.tours.node(place));
        let draw = u64::from(self.rng.u16(..));
        self.tours.place(*list.get(((draw * draw * list.len() as u64) >> 32) as usize)? as usize)
    }

    /// Evaluates new routes, each given by its number and its pieces, and applies them if accepted.
    #[inline(always)]
    pub fn attempt<const ROUTES: usize>(&mut self, changes: [(usize, &[Piece]); ROUTES]) -> bool {
        /// Rises beyond this many temperatures are too unlikely to be worth a random number.
        const HOPELESS: f64 = 10.0;
        let (mut rise, mut changes_a_length, mut rewritten) = (0.0, false, 0);
        for (route, pieces) in changes {
            let (length, cities) = self.tours.measure(pieces);
            if !(self.stops.contains(&cities) || cities == 0 && self.may_stay_home) {
                return false;
            }
            rise += self
                .climate
                .energy
                .change(self.tours.lengths[route], length - self.tours.lengths[route]);
            changes_a_length |= length != self.tours.lengths[route];
            rewritten += cities;
        }
        let accepted = changes_a_length
            && rise < HOPELESS * self.climate.temperature
            && rise < self.climate.allowance(self.rng);
        if accepted {
            self.tours.replace(&changes);
            self.work += rewritten / CITIES_PER_ATTEMPT;
        }
        accepted
    }
}
