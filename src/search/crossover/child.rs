//! A child as the few edges in which it differs from its parent.
//!
//! The cuts leave *segments* of the parent's line, and the new edges string those into *chains*:
//! routes from terminal to terminal, and subtours. So a child is priced without being written out.

use itertools::Itertools;

use super::member::{Edges, Member, Side, opposite};
use crate::graph::Neighbours;
use crate::problem::{Cost, Costs};
use crate::search::acceptance::Acceptance;
use crate::search::roster::Usage;

/// A subtour is joined to one of so many nearest neighbours of its cities, if any is outside it.
const NEIGHBOURS_TRIED: usize = 6;
/// The mate of a side whose edge is the parent's.
const UNCUT: u32 = u32::MAX;
/// The label of a place on a route that has no cut.
const UNTOUCHED: u16 = u16::MAX;
/// A child with more subtours is given up. It would take long, and hardly ever be good.
const MOST_SUBTOURS: usize = 30;

/// What a child and its parent share.
#[derive(Clone, Copy)]
pub struct Family<'a, C> {
    pub parent: &'a Member,
    pub edges: &'a Edges<'a, C>,
    pub neighbours: &'a Neighbours,
    pub acceptance: &'a Acceptance<'a>,
}

#[derive(Clone, Copy)]
struct Segment {
    first: usize,
    last: usize,
    route: usize,
    is_traced: bool,
}

struct Chain {
    /// Its part of [`Child::entries`].
    entries: std::ops::Range<usize>,
    usage: Usage,
    /// The parent's route whose salesman gets it; `None` for a subtour.
    route: Option<usize>,
}

#[derive(Default)]
pub struct Child {
    /// By side, the one that it is joined to now.
    mates: Vec<u32>,
    /// The places after which the parent's line is cut.
    cuts: Vec<usize>,
    segments: Vec<Segment>,
    /// By place at the end of a segment, its number.
    segment_at: Vec<u32>,
    /// The sides by which the chains enter their segments.
    entries: Vec<Side>,
    chains: Vec<Chain>,
    /// By place, its chain.
    labels: Vec<u16>,
    /// The places that have been looked at.
    pub work: usize,
}

impl Child {
    /// Becomes the parent with the edges of one `cycle` exchanged, and returns the rise in energy.
    /// `None` if that gives no routes for the salesmen.
    pub fn conceive<C: Costs>(&mut self, family: &Family<C>, cycle: &[Side]) -> Option<f64> {
        self.clear(family.parent.line.len());
        for (&a, &b) in cycle.iter().skip(1).chain(&cycle[..1]).tuples() {
            self.join(a, b);
        }
        self.trace(family)?;
        while let Some(subtour) = self.smallest_subtour() {
            if self.chains.iter().filter(|it| it.route.is_none()).count() > MOST_SUBTOURS {
                return None;
            }
            let (a, b) = self.best_merger(family, subtour)?;
            let others = (self.mate(a), self.mate(b));
            self.join(a, b);
            self.join(others.0, others.1);
            self.trace(family)?;
        }
        let Family { parent, acceptance, .. } = *family;
        let mut rise = 0.0;
        for chain in &self.chains {
            let route = chain.route?;
            if !parent.roster.may_have(route, chain.usage.stops) {
                return None;
            }
            rise += acceptance.rise(route, parent.usages.of(route), chain.usage);
        }
        Some(rise)
    }

    /// The edges that it lacks of its parent's (-1) and has besides (1), in the direction of travel
    /// if that matters.
    pub fn changes<'a>(&'a self, parent: &'a Member) -> impl Iterator<Item = ([u32; 2], i32)> + 'a {
        let edge = |a: Side, b: Side| [parent.line[a / 2], parent.line[b / 2]];
        let lacking = self.cuts.iter().map(move |&cut| (edge(2 * cut, 2 * cut + 2), -1));
        let sides = self.cuts.iter().flat_map(|&cut| [2 * cut + 1, 2 * cut + 2]);
        let new = sides.map(|side| (side, self.mate(side))).filter(|(a, b)| a < b);
        lacking.chain(new.map(move |(a, b)| (if a & 1 == 1 { edge(a, b) } else { edge(b, a) }, 1)))
    }

    /// The routes that have changed, each with its terminals and what it was priced at.
    pub fn routes(&self, parent: &Member) -> Vec<(usize, Vec<u32>)> {
        let nodes = |chain: &Chain| {
            let mut nodes = Vec::new();
            for &entry in &self.entries[chain.entries.clone()] {
                let Segment { first, last, .. } =
                    self.segments[self.segment_at[entry / 2] as usize];
                let stretch = parent.line[first..=last].iter();
                if entry & 1 == 0 { nodes.extend(stretch) } else { nodes.extend(stretch.rev()) }
            }
            nodes
        };
        self.chains.iter().filter_map(|chain| Some((chain.route?, nodes(chain)))).collect()
    }

    /// What [`Self::routes`] were priced at.
    pub fn usages(&self) -> impl Iterator<Item = (usize, Usage)> {
        self.chains.iter().filter_map(|chain| Some((chain.route?, chain.usage)))
    }

    fn clear(&mut self, places: usize) {
        for cut in self.cuts.drain(..) {
            self.mates[2 * cut + 1..=2 * cut + 2].fill(UNCUT);
        }
        self.mates.resize(2 * places, UNCUT);
        self.segment_at.resize(places, 0);
        self.labels.clear();
        self.labels.resize(places, UNTOUCHED);
    }

    #[inline(always)]
    fn mate(&self, side: Side) -> Side {
        if self.mates[side] == UNCUT { opposite(side) } else { self.mates[side] as usize }
    }

    /// Whoever cuts an edge by this must give its other side a new mate too.
    fn join(&mut self, a: Side, b: Side) {
        for (side, mate) in [(a, b), (b, a)] {
            if self.mates[side] == UNCUT && side & 1 == 1 {
                self.cuts.push(side / 2);
            }
            self.mates[side] = mate as u32;
        }
    }

    /// The cost of an edge between two sides.
    #[inline(always)]
    fn cost<C: Costs>(family: &Family<C>, a: Side, b: Side) -> Cost {
        let (from, to) = if a & 1 == 1 { (a, b) } else { (b, a) };
        family.edges.cost(family.parent.line[from / 2], family.parent.line[to / 2])
    }

    /// Finds the segments and the chains. `None` if a chain has the terminals of no salesman.
    fn trace<C: Costs>(&mut self, family: &Family<C>) -> Option<()> {
        let Family { parent, edges, .. } = *family;
        self.cuts.sort_unstable();
        self.segments.clear();
        let mut free = Vec::new();
        for (route, cuts) in &self.cuts.iter().chunk_by(|&&cut| parent.route_at(cut)) {
            let mut first = parent.starts[route];
            for last in cuts.copied().chain([parent.starts[route + 1] - 1]) {
                let number = self.segments.len() as u32;
                (self.segment_at[first], self.segment_at[last]) = (number, number);
                self.segments.push(Segment { first, last, route, is_traced: false });
                first = last + 1;
            }
            free.push(route);
        }
        self.work += 8 * self.segments.len();
        self.entries.clear();
        self.chains.clear();
        let starts = free.iter().map(|&route| 2 * parent.starts[route]);
        let ends = free.iter().map(|&route| 2 * parent.starts[route + 1] - 1);
        for entry in starts.chain(ends).collect_vec() {
            if let Some(exit) = self.follow(family, entry) {
                let terminals = [entry, exit].map(|side| parent.line[side / 2]);
                let fits = |&route: &usize| {
                    edges.terminals(parent.roster.drivers[route].depot) == terminals
                };
                let chain = self.chains.last_mut()?;
                chain.route = Some(free.remove(free.iter().position(fits)?));
                chain.usage.stops -= 2;
            }
        }
        for number in 0..self.segments.len() {
            self.follow(family, 2 * self.segments[number].first);
        }
        (self.chains.len() < UNTOUCHED as usize).then_some(())
    }

    /// Adds the chain that begins by entering a segment at `start`, unless that segment is in one
    /// already. Returns the side at which it ends.
    fn follow<C: Costs>(&mut self, family: &Family<C>, start: Side) -> Option<Side> {
        if self.segments[self.segment_at[start / 2] as usize].is_traced {
            return None;
        }
        let (mut entry, mut usage, before) = (start, Usage::default(), self.entries.len());
        let exit = loop {
            let segment = &mut self.segments[self.segment_at[entry / 2] as usize];
            segment.is_traced = true;
            let Segment { first, last, route, .. } = *segment;
            self.entries.push(entry);
            self.labels[first..=last].fill(self.chains.len() as u16);
            usage = usage + family.parent.usage(route, first, last);
            let exit = if entry & 1 == 0 { 2 * last + 1 } else { 2 * first };
            if self.mates[exit] == UNCUT {
                break exit;
            }
            entry = self.mates[exit] as usize;
            usage.length += Self::cost(family, exit, entry);
            if entry == start {
                break exit;
            }
        };
        self.chains.push(Chain { entries: before..self.entries.len(), usage, route: None });
        Some(exit)
    }

    fn smallest_subtour(&self) -> Option<usize> {
        let subtours = self.chains.iter().enumerate().filter(|it| it.1.route.is_none());
        subtours.min_by_key(|it| it.1.usage.stops).map(|it| it.0)
    }

    /// A side in the `subtour` and one outside it, which are best joined, and their mates likewise.
    fn best_merger<C: Costs>(
        &mut self,
        family: &Family<C>,
        subtour: usize,
    ) -> Option<(Side, Side)> {
        let Family { parent, acceptance, .. } = *family;
        let own = self.chains[subtour].usage;
        self.work += own.stops;
        let mut mergers = self.mergers(family, subtour, NEIGHBOURS_TRIED);
        if mergers.is_empty() {
            mergers = self.mergers(family, subtour, usize::MAX);
        }
        let rise = |route: usize, used: Usage, detour: Cost| {
            acceptance.rise(route, used, used + own + Usage { length: detour, ..Usage::default() })
        };
        // Another subtour will probably go where there is most room.
        let on_best_route = |detour| {
            self.usages().map(|(route, used)| rise(route, used, detour)).fold(f64::MAX, f64::min)
        };
        let priced = mergers.into_iter().map(|(target, detour, sides)| {
            let price = match target {
                Target::Route(route) => rise(route, parent.usages.of(route), detour),
                Target::Chain(chain) => match self.chains[chain] {
                    Chain { route: Some(route), usage, .. } => rise(route, usage, detour),
                    Chain { route: None, .. } => on_best_route(detour),
                },
            };
            (price, sides)
        });
        priced.min_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
    }

    /// For each chain or route among the first `tried` neighbours of a subtour's cities, the least
    /// that it adds to join the two, and where.
    fn mergers<C: Costs>(
        &self,
        family: &Family<C>,
        subtour: usize,
        tried: usize,
    ) -> Vec<(Target, Cost, (Side, Side))> {
        let Family { parent, edges, neighbours, .. } = *family;
        let mut best: Vec<(Target, Cost, (Side, Side))> = Vec::new();
        for &entry in &self.entries[self.chains[subtour].entries.clone()] {
            let Segment { first, last, .. } = self.segments[self.segment_at[entry / 2] as usize];
            for place in first..=last {
                let near = neighbours.of(parent.line[place] as usize).iter().take(tried);
                for other in
                    near.filter(|&&it| it != 0).map(|&it| parent.places[it as usize] as usize)
                {
                    let target = match self.labels[other] {
                        label if label as usize == subtour => continue,
                        UNTOUCHED => Target::Route(parent.route_at(other)),
                        label => Target::Chain(label as usize),
                    };
                    let (detour, sides) = self.cheapest_between(family, edges, place, other);
                    match best.iter_mut().find(|it| it.0 == target) {
                        Some(known) if detour < known.1 => *known = (target, detour, sides),
                        Some(_) => {}
                        None => best.push((target, detour, sides)),
                    }
                }
            }
        }
        best
    }

    /// The least that it adds to exchange an edge at each of two places for one between them and one
    /// between the other ends; and the sides to join.
    #[inline]
    fn cheapest_between<C: Costs>(
        &self,
        family: &Family<C>,
        edges: &Edges<C>,
        a: usize,
        b: usize,
    ) -> (Cost, (Side, Side)) {
        let cost = |a, b| Self::cost(family, a, b);
        let [a, b] = [a, b].map(|place| {
            [2 * place, 2 * place + 1]
                .map(|side| (side, self.mate(side), cost(side, self.mate(side))))
        });
        let backward = cost(a[0].0, b[1].0);
        let direct = [backward, if edges.is_reversible { backward } else { cost(a[1].0, b[0].0) }];
        let mut best = (Cost::MAX, (0, 0));
        for &(i, j) in &[(0, 1), (1, 0), (0, 0), (1, 1)][..if edges.is_reversible { 4 } else { 2 }]
        {
            let detour = direct[i] + cost(a[i].1, b[j].1) - a[i].2 - b[j].2;
            if detour < best.0 {
                best = (detour, (a[i].0, b[j].0));
            }
        }
        best
    }
}

/// What a subtour can be joined to.
#[derive(Clone, Copy, PartialEq)]
enum Target {
    Chain(usize),
    /// One of the parent's that has no cut yet.
    Route(usize),
}
