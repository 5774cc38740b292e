//! Routes as doubly linked cycles, in which a city is removed, inserted or put back in constant
//! time.

use crate::problem::{Cost, Costs, DEPOT, Route};

/// The route of a city that is on none.
pub const NOWHERE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Link {
    pub next: u32,
    pub previous: u32,
    pub route: u32,
    /// The problem's node: the link's own index, or the depot.
    pub node: u32,
    /// The cost of the arc to the next link.
    pub leg: Cost,
}

/// After the links of the problem's nodes comes one for each route, its own copy of the depot.
pub struct Chains {
    pub links: Vec<Link>,
    pub lengths: Vec<Cost>,
    pub sizes: Vec<usize>,
    nodes: usize,
    /// The old values of all that changed since the last commit.
    journal: Vec<(u32, Link)>,
    /// The routes that changed, each with its old length and size.
    pub touched: Vec<(usize, Cost, usize)>,
}

impl Chains {
    pub fn new(nodes: usize, routes: &[Route], costs: &impl Costs) -> Self {
        let loose = Link { next: 0, previous: 0, route: NOWHERE, node: DEPOT as u32, leg: 0 };
        let mut links = vec![loose; nodes + routes.len()];
        let mut lengths = Vec::new();
        for (index, route) in routes.iter().enumerate() {
            let (head, mut length) = (nodes + index, 0);
            let mut previous = head;
            for link in route.iter().copied().chain([head]) {
                let node = if link == head { DEPOT } else { link };
                let leg = costs.cost(links[previous].node as usize, node);
                links[previous] = Link { next: link as u32, leg, ..links[previous] };
                links[link] = Link {
                    previous: previous as u32,
                    route: index as u32,
                    node: node as u32,
                    ..links[link]
                };
                (previous, length) = (link, length + leg);
            }
            lengths.push(length);
        }
        let sizes = routes.iter().map(Vec::len).collect();
        Self { links, lengths, sizes, nodes, journal: Vec::new(), touched: Vec::new() }
    }

    /// The link of a route's depot.
    #[inline]
    pub fn head(&self, route: usize) -> usize {
        self.nodes + route
    }

    pub fn routes(&self) -> Vec<Route> {
        let route = |index| {
            let next = |&link: &usize| {
                Some(self.links[link].next as usize).filter(|&next| next < self.nodes)
            };
            std::iter::successors(next(&self.head(index)), next).collect()
        };
        (0..self.sizes.len()).map(route).collect()
    }

    #[inline]
    fn edit(&mut self, link: usize) -> &mut Link {
        self.journal.push((link as u32, self.links[link]));
        &mut self.links[link]
    }

    #[inline]
    fn resize(&mut self, route: usize, length: Cost, cities: isize) {
        if self.touched.iter().all(|&(touched, ..)| touched != route) {
            self.touched.push((route, self.lengths[route], self.sizes[route]));
        }
        self.lengths[route] += length;
        self.sizes[route] = self.sizes[route].wrapping_add_signed(cities);
    }

    /// Removes up to `count` cities from `first` on, stopping at the depot, and lists them in
    /// `removed`. Returns the link after them.
    pub fn remove(
        &mut self,
        first: usize,
        count: usize,
        removed: &mut Vec<usize>,
        costs: &impl Costs,
    ) -> usize {
        let Link { previous, route, .. } = self.links[first];
        let (previous, before) = (previous as usize, removed.len());
        let (mut link, mut saved) = (first, self.links[previous].leg);
        while link < self.nodes && removed.len() - before < count {
            removed.push(link);
            self.edit(link).route = NOWHERE;
            saved += self.links[link].leg;
            link = self.links[link].next as usize;
        }
        let leg = costs.cost(self.links[previous].node as usize, self.links[link].node as usize);
        self.edit(link).previous = previous as u32;
        let before_gap = self.edit(previous);
        (before_gap.next, before_gap.leg) = (link as u32, leg);
        self.resize(route as usize, leg - saved, before as isize - removed.len() as isize);
        link
    }

    pub fn insert(&mut self, city: usize, after: usize, costs: &impl Costs) {
        let Link { next, route, node, leg: replaced, .. } = self.links[after];
        let (arriving, leg) = (
            costs.cost(node as usize, city),
            costs.cost(city, self.links[next as usize].node as usize),
        );
        *self.edit(city) = Link { next, previous: after as u32, route, node: city as u32, leg };
        self.edit(next as usize).previous = city as u32;
        let before = self.edit(after);
        (before.next, before.leg) = (city as u32, arriving);
        self.resize(route as usize, arriving + leg - replaced, 1);
    }

    pub fn commit(&mut self) {
        self.journal.clear();
        self.touched.clear();
    }

    pub fn roll_back(&mut self) {
        for (link, old) in self.journal.drain(..).rev() {
            self.links[link as usize] = old;
        }
        for (route, length, size) in self.touched.drain(..) {
            (self.lengths[route], self.sizes[route]) = (length, size);
        }
    }
}
