//! What a few of a salesman's cities say about all the others.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::problem::{Cost, Costs, Matrix, Route, legs};
use crate::tour::{Fit, Inserter, with_city};

/// The cache is emptied when its skeletons take about this many bytes.
const CACHE_BYTES: usize = 256 << 20;

/// A tour's slack, and a little more, since even without any its order can change.
pub fn freedom(slack: Cost, bound: Cost) -> f32 {
    const REORDERING: f32 = 0.03;
    slack.max(0) as f32 + REORDERING * bound.max(0) as f32 + 1.0
}

/// A guess at the share of a tour's completions that are left after a `detour`.
#[inline]
pub fn room_after(detour: f32, before: f32, bound: Cost) -> f32 {
    let left = (before - detour).max(freedom(0, bound)) / before;
    left * left.sqrt()
}

/// A set of cities with a tour through them, under shortest-path costs.
pub struct Skeleton {
    /// Within the bound, unless that was too hard to settle.
    pub route: Route,
    /// By city: 0 if it is proven to fit into no tour through the set within the bound. Otherwise
    /// the [room left](room_after) by taking it in.
    pub room: Box<[f32]>,
    pub freedom: f32,
    members: Box<[u64]>,
    /// For misfits that have been explained, the members that keep them out.
    explained: RefCell<Vec<(usize, Rc<[usize]>)>>,
}

/// Makes skeletons for one bound, and remembers them: the search meets the same set of one salesman
/// under many arrangements of the others.
pub struct Skeletons {
    metric: Rc<Matrix>,
    bound: Cost,
    /// `None` for a set that has no tour within the bound.
    cache: FxHashMap<Box<[u64]>, Option<Rc<Skeleton>>>,
    key: Vec<u64>,
    inserter: Inserter,
    /// By node, its costs to all nodes and from them, in the form that is fastest to go through.
    rows: Vec<[Box<[f32]>; 2]>,
}

impl Skeletons {
    pub fn new(metric: Rc<Matrix>, bound: Cost) -> Self {
        let nodes = 0..metric.size();
        let rows = nodes.clone().map(|a| {
            [
                nodes.clone().map(|b| metric.cost(a, b) as f32).collect(),
                nodes.clone().map(|b| metric.cost(b, a) as f32).collect(),
            ]
        });
        let (rows, inserter) = (rows.collect(), Inserter::new(Rc::clone(&metric), bound));
        Self { metric, bound, inserter, rows, cache: FxHashMap::default(), key: Vec::new() }
    }

    pub fn empty(&mut self) -> Rc<Skeleton> {
        let nodes = self.metric.size();
        Rc::new(self.describe(Route::new(), vec![0; nodes.div_ceil(64)].into(), &vec![1.0; nodes]))
    }

    /// The skeleton with one more city; `None` if that is proven not to fit.
    pub fn extend(&mut self, parent: &Skeleton, city: usize) -> Option<Rc<Skeleton>> {
        self.key.clear();
        self.key.extend_from_slice(&parent.members);
        self.key[city / 64] |= 1 << (city % 64);
        if let Some(known) = self.cache.get(&self.key[..]) {
            return known.clone();
        }
        if self.cache.len() * (400 + 5 * self.metric.size()) > CACHE_BYTES {
            self.cache.clear();
        }
        let route = with_city(&self.metric, &parent.route, city);
        let route = match self.inserter.fit(&route) {
            Fit::Yes(shorter) => Some(shorter),
            Fit::No => None,
            Fit::Unsettled => Some(route),
        };
        let members = self.key[..].into();
        let skeleton = route.map(|route| Rc::new(self.describe(route, members, &parent.room)));
        self.cache.insert(self.key[..].into(), skeleton.clone());
        skeleton
    }

    fn describe(&mut self, route: Route, members: Box<[u64]>, inherited: &[f32]) -> Skeleton {
        let slack = self.bound - self.metric.route_cost(&route);
        let freedom = freedom(slack, self.bound);
        let mut room: Box<[f32]> = vec![f32::INFINITY; inherited.len()].into();
        for (from, to) in legs(&route) {
            let leg = self.metric.cost(from, to) as f32;
            for (cheapest, (arriving, leaving)) in
                room.iter_mut().zip(self.rows[from][0].iter().zip(&self.rows[to][1]))
            {
                let detour = arriving + leaving - leg;
                *cheapest = if detour < *cheapest { detour } else { *cheapest };
            }
        }
        let is_outside = |city: usize| members[city / 64] >> (city % 64) & 1 == 0;
        let doubtful = (1..room.len())
            .filter(|&city| room[city] > slack as f32 && inherited[city] > 0.0 && is_outside(city))
            .collect();
        for (room, &before) in room.iter_mut().zip(inherited) {
            *room = if before > 0.0 { room_after(*room, freedom, self.bound) } else { 0.0 };
        }
        self.inserter.misfits(&route, doubtful).into_iter().for_each(|city| room[city] = 0.0);
        Skeleton { route, room, freedom, members, explained: RefCell::default() }
    }

    /// As few of the skeleton's cities as suffice to keep out `misfit`, which it must not have room
    /// for.
    pub fn blame(&mut self, skeleton: &Skeleton, misfit: usize) -> Rc<[usize]> {
        let mut explained = skeleton.explained.borrow_mut();
        if let Some((_, blamed)) = explained.iter().find(|&&(city, _)| city == misfit) {
            return Rc::clone(blamed);
        }
        let blamed: Rc<[usize]> = self.inserter.shrink(&skeleton.route, misfit).into();
        explained.push((misfit, Rc::clone(&blamed)));
        blamed
    }
}
