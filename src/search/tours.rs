//! Routes as arrays with running lengths, so that any route made of their pieces is priced in
//! constant time.

use crate::problem::{Cost, Costs, DEPOT, Route};

/// A place on a route. Index 0 is the depot at its start.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub route: usize,
    pub index: usize,
}

/// The nodes of a route from index `first` to index `last`, which is backwards if `last < first`.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    route: usize,
    first: usize,
    last: usize,
}

impl Place {
    pub fn shifted(self, steps: isize) -> Self {
        Self { index: self.index.wrapping_add_signed(steps), ..self }
    }

    /// The piece from here to `index` on the same route.
    pub fn to(self, index: usize) -> Piece {
        Piece { route: self.route, first: self.index, last: index }
    }

    /// The piece from `index` on the same route to here.
    pub fn from(self, index: usize) -> Piece {
        Piece { route: self.route, first: index, last: self.index }
    }
}

#[derive(Clone, Copy)]
struct Stop {
    node: usize,
    /// The cost from the start of the route to here, and from here back to it in reverse.
    forward: Cost,
    backward: Cost,
}

pub struct Tours<'a, C> {
    costs: &'a C,
    /// Each route with the depot at both ends.
    stops: Vec<Vec<Stop>>,
    places: Vec<Option<(u32, u32)>>,
    pub lengths: Vec<Cost>,
}

impl<'a, C: Costs> Tours<'a, C> {
    pub fn new(nodes: usize, routes: &[Route], costs: &'a C) -> Self {
        let (stops, lengths) = (vec![Vec::new(); routes.len()], vec![0; routes.len()]);
        let mut tours = Self { costs, stops, places: vec![None; nodes], lengths };
        for (index, route) in routes.iter().enumerate() {
            tours.set(index, [DEPOT].iter().chain(route).chain(&[DEPOT]).copied());
        }
        tours
    }

    pub fn routes(&self) -> Vec<Route> {
        self.stops
            .iter()
            .map(|stops| stops[1..stops.len() - 1].iter().map(|stop| stop.node).collect())
            .collect()
    }

    /// `None` for the depot, and for a city on none of these routes.
    #[inline]
    pub fn place(&self, node: usize) -> Option<Place> {
        self.places[node]
            .map(|(route, index)| Place { route: route as usize, index: index as usize })
    }

    #[inline]
    pub fn node(&self, place: Place) -> usize {
        self.stops[place.route][place.index].node
    }

    /// The index of the depot at the end of the place's route.
    #[inline]
    pub fn end(&self, place: Place) -> usize {
        self.stops[place.route].len() - 1
    }

    /// The length and the number of cities of the route that `pieces` form, from depot to depot.
    #[inline(always)]
    pub fn measure(&self, pieces: &[Piece]) -> (Cost, usize) {
        let (mut length, mut nodes, mut last_node) = (0, 0, None);
        for piece in pieces {
            let (first, last) =
                (self.stops[piece.route][piece.first], self.stops[piece.route][piece.last]);
            length += if piece.first <= piece.last {
                last.forward - first.forward
            } else {
                first.backward - last.backward
            };
            length += last_node
                .replace(last.node)
                .map_or(0, |previous| self.costs.cost(previous, first.node));
            nodes += piece.first.abs_diff(piece.last) + 1;
        }
        (length, nodes - 2)
    }

    /// Replaces routes with the ones that their pieces, cut from the routes as they are now, form.
    pub fn replace(&mut self, changes: &[(usize, &[Piece])]) {
        let assemble = |pieces: &[Piece]| {
            let mut nodes = Vec::new();
            for &Piece { route, first, last } in pieces {
                let stretch = self.stops[route][first.min(last)..=first.max(last)]
                    .iter()
                    .map(|stop| stop.node);
                if first <= last { nodes.extend(stretch) } else { nodes.extend(stretch.rev()) }
            }
            nodes
        };
        let assembled: Vec<(usize, Vec<usize>)> =
            changes.iter().map(|&(route, pieces)| (route, assemble(pieces))).collect();
        assembled.into_iter().for_each(|(route, nodes)| self.set(route, nodes.into_iter()));
    }

    fn set(&mut self, route: usize, nodes: impl Iterator<Item = usize>) {
        let mut stop = Stop { node: DEPOT, forward: 0, backward: 0 };
        self.stops[route].clear();
        for (index, node) in nodes.enumerate() {
            let there = self.costs.cost(stop.node, node);
            let back =
                if self.costs.is_symmetric() { there } else { self.costs.cost(node, stop.node) };
            stop = Stop { node, forward: stop.forward + there, backward: stop.backward + back };
            self.stops[route].push(stop);
            self.places[node] = (node != DEPOT).then_some((route as u32, index as u32));
        }
        self.lengths[route] = stop.forward;
    }
}
