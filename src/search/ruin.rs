//! Ruin and recreate: remove strings of cities around one city, and insert them again.
//!
//! After Christiaens and Vanden Berghe, "Slack induction by string removals" (2020). Here a city is
//! only tried beside its neighbours and beside the depot, so a step costs the same at any size.

use std::hint::select_unpredictable;

use fastrand::Rng;

use super::Setting;
use super::chains::{Chains, NOWHERE};
use super::energy::{Climate, Energy};
use crate::problem::{Cost, Costs, DEPOT};

const MOST_STRINGS: usize = 4;
const LONGEST_STRING: usize = 6;
const NEIGHBOURS_TRIED: usize = 6;
/// The most routes whose arcs at the depot are tried for a city.
const DEPOT_ROUTES: usize = 24;

/// A route of fewer cities is offered any city, however far.
const SHORT_ROUTE: usize = 4;

pub struct Ruiner<'a, C: Costs> {
    setting: &'a Setting<'a, C>,
    fewest_stops: usize,
    most_stops: usize,
    may_stay_home: bool,
    removed: Vec<usize>,
    /// How far beyond the end of an arc at the depot a city may lie, and still be tried on it.
    reach: Cost,
}

impl<'a, C: Costs> Ruiner<'a, C> {
    pub fn new(setting: &'a Setting<'a, C>) -> Self {
        let (fewest_stops, most_stops) = setting.problem.stops().into_inner();
        let may_stay_home = setting.problem.may_stay_home();
        let reach = (3.0 * setting.unit) as Cost;
        Self { setting, fewest_stops, most_stops, may_stay_home, removed: Vec::new(), reach }
    }

    /// Makes one step around `seed`, and returns whether it was kept and changed a length.
    pub fn step(
        &mut self,
        chains: &mut Chains,
        seed: usize,
        climate: &Climate,
        rng: &mut Rng,
    ) -> bool {
        self.ruin(chains, seed, rng);
        self.order(seed, rng);
        let rebuilt = self.recreate(chains, &climate.energy, rng);
        let (mut rise, mut changed) = (0.0, false);
        for &(route, old, _) in &chains.touched {
            rise += climate.energy.change(old, chains.lengths[route] - old);
            changed |= chains.lengths[route] != old;
        }
        let kept = rebuilt && (rise <= 0.0 || rise < climate.allowance(rng));
        if kept {
            chains.commit()
        } else {
            chains.roll_back()
        }
        kept && changed
    }

    fn ruin(&mut self, chains: &mut Chains, seed: usize, rng: &mut Rng) {
        self.removed.clear();
        let mut strings = rng.usize(1..=MOST_STRINGS);
        let around = self.setting.neighbours.of(seed).iter().map(|&city| city as usize);
        for city in [seed].into_iter().chain(around) {
            if chains.links[city].route != NOWHERE {
                self.remove_string(chains, city, rng);
                strings -= 1;
                if strings == 0 {
                    break;
                }
            }
        }
    }

    /// Removes a string that holds `city`, sometimes sparing a stretch in its middle.
    fn remove_string(&mut self, chains: &mut Chains, city: usize, rng: &mut Rng) {
        let length =
            rng.usize(1..=LONGEST_STRING.min(chains.sizes[chains.links[city].route as usize]));
        let spared = if length > 1 && rng.u8(..4) == 0 { rng.usize(1..=LONGEST_STRING) } else { 0 };
        let is_city = |chains: &Chains, link: usize| chains.links[link].node as usize != DEPOT;
        let mut first = city;
        for _ in 0..rng.usize(..length + spared) {
            first = Some(chains.links[first].previous as usize)
                .filter(|&link| is_city(chains, link))
                .unwrap_or(first);
        }
        let leading = if spared > 0 { rng.usize(1..length) } else { length };
        let mut rest = chains.remove(first, leading, &mut self.removed, self.setting.costs);
        for _ in 0..spared {
            rest = if is_city(chains, rest) { chains.links[rest].next as usize } else { rest };
        }
        if leading < length && is_city(chains, rest) {
            chains.remove(rest, length - leading, &mut self.removed, self.setting.costs);
        }
    }

    fn order(&mut self, seed: usize, rng: &mut Rng) {
        let costs = self.setting.costs;
        match rng.u8(..8) {
            0..=4 => rng.shuffle(&mut self.removed),
            5 => self.removed.sort_unstable_by_key(|&city| -costs.cost(DEPOT, city)),
            6 => self.removed.sort_unstable_by_key(|&city| costs.cost(DEPOT, city)),
            _ => self.removed.sort_unstable_by_key(|&city| -costs.cost(seed, city)),
        }
    }

    /// How many cities a route of `size` lacks.
    fn shortfall(&self, size: usize) -> usize {
        if size == 0 && self.may_stay_home { 0 } else { self.fewest_stops.saturating_sub(size) }
    }

    /// Returns whether every city found a place and every route has enough.
    fn recreate(&self, chains: &mut Chains, energy: &Energy, rng: &mut Rng) -> bool {
        let lacking = |chains: &Chains| {
            chains
                .touched
                .iter()
                .map(|&(route, ..)| self.shortfall(chains.sizes[route]))
                .sum::<usize>()
        };
        for (left, &city) in (1..=self.removed.len()).rev().zip(&self.removed) {
            // The last cities go to the routes that still need them.
            let needy_only =
                left <= self.fewest_stops * chains.touched.len() && lacking(chains) >= left;
            let room = if needy_only { self.fewest_stops } else { self.most_stops };
            match self.best_place(chains, city, room, energy, rng) {
                Some(after) => chains.insert(city, after, self.setting.costs),
                None => return false,
            }
        }
        lacking(chains) == 0
    }

    /// The link after which `city` adds least energy, on a route with fewer than `room` cities.
    #[inline]
    fn best_place(
        &self,
        chains: &Chains,
        city: usize,
        room: usize,
        energy: &Energy,
        rng: &mut Rng,
    ) -> Option<usize> {
        let (costs, links) = (self.setting.costs, &chains.links[..]);
        let mut best = Placing {
            chains,
            costs,
            energy,
            city,
            blinks: !(1 << rng.u8(..64)),
            rise: f64::INFINITY,
            after: None,
        };
        let has_room =
            |route: u32| chains.sizes.get(route as usize).is_some_and(|&size| size < room);
        let near = self.setting.neighbours.of(city).iter().map(|&other| other as usize);
        for other in near.filter(|&other| has_room(links[other].route)).take(NEIGHBOURS_TRIED) {
            best.try_beside(other, best.both_ways(other));
        }

        // Arcs at the depot are long, and pass cities that are neighbours of neither end. One that
        // ends well short of the city is only tried for want of anything else.
        let (depot, routes) = (best.both_ways(DEPOT), chains.sizes.len());
        let needed =
            if best.after.is_some() { depot.0.min(depot.1) - self.reach } else { Cost::MIN };
        let first = if routes > DEPOT_ROUTES { rng.usize(..=routes - DEPOT_ROUTES) } else { 0 };
        let ruined =
            chains.touched.iter().map(|&(route, ..)| route).filter(|_| routes > DEPOT_ROUTES);
        for route in
            (first..routes).take(DEPOT_ROUTES).chain(ruined).filter(|&route| has_room(route as u32))
        {
            let head = &links[chains.head(route)];
            if head.leg.max(links[head.previous as usize].leg) >= needed
                || chains.sizes[route] < SHORT_ROUTE
            {
                best.try_beside(chains.head(route), depot);
            }
        }
        best.after
    }
}

/// The best place for a city so far.
struct Placing<'a, C> {
    chains: &'a Chains,
    costs: &'a C,
    energy: &'a Energy,
    city: usize,
    /// A place whose bit is clear is overlooked, so that equal ruins are rebuilt differently.
    blinks: u64,
    rise: f64,
    after: Option<usize>,
}

impl<C: Costs> Placing<'_, C> {
    /// The costs from `node` to the city, and back.
    #[inline(always)]
    fn both_ways(&self, node: usize) -> (Cost, Cost) {
        let arriving = self.costs.cost(node, self.city);
        (
            arriving,
            if self.costs.is_symmetric() { arriving } else { self.costs.cost(self.city, node) },
        )
    }

    #[inline(always)]
    fn try_beside(&mut self, index: usize, (arriving, leaving): (Cost, Cost)) {
        let links = &self.chains.links;
        let link = &links[index];
        let (previous, next) = (&links[link.previous as usize], &links[link.next as usize]);
        let after = arriving + self.costs.cost(self.city, next.node as usize) - link.leg;
        let before = self.costs.cost(previous.node as usize, self.city) + leaving - previous.leg;
        let (detour, place) =
            select_unpredictable(after < before, (after, index), (before, link.previous as usize));
        let rise = self.energy.change(self.chains.lengths[link.route as usize], detour);
        self.blinks = self.blinks.rotate_left(1);
        let is_better = (rise < self.rise) & (self.blinks & 1 == 1);
        (self.rise, self.after) =
            select_unpredictable(is_better, (rise, Some(place)), (self.rise, self.after));
    }
}
