//! Decides whether every tour can be at most a bound: logic-based Benders decomposition.
//!
//! A SAT solver shares out the cities, guided by the [`Lookahead`]. That works with shortest-path
//! costs, which obey the triangle inequality and underestimate the true ones, so a set of cities
//! that is too long under them stays too long whatever cities are added. A complete assignment is
//! then checked under the true costs.

use std::cell::RefCell;
use std::rc::Rc;

use super::lookahead::Lookahead;
use super::shortcuts::Shortcuts;
use super::skeleton::{freedom, room_after};
use crate::deadline::{Deadline, OutOfTime};
use crate::encoding::partition::{Conflict, Lessons, Partition, Ranks};
use crate::formula::{Sat, Verdict};
use crate::problem::{Cost, Costs, DEPOT, Matrix, Problem, Route};
use crate::{graph, tour};

/// Past this many literals in clauses that the solver cannot forget, the decider gives way.
const MAX_LITERALS: usize = 30_000_000;
/// The most conflicts that are kept for a certificate, which must stay small enough to be read.
const MAX_REMEMBERED: usize = 3_000_000;
/// What a clause takes besides its literals, in literals.
const CLAUSE_OVERHEAD: usize = 16;

pub enum Decision {
    Tours(Vec<Route>),
    Refuted,
    /// The formula has outgrown its memory.
    GaveWay,
}

/// A problem's shortest-path costs.
pub struct Metric {
    costs: Matrix,
    /// No tour costs more than this.
    ceiling: Cost,
}

impl Metric {
    /// `None` if the formula would be too large, or the paths cannot be found in time.
    pub fn of(problem: &Problem, deadline: &Deadline) -> Result<Option<Self>, OutOfTime> {
        const RELAXATIONS_PER_SECOND: f64 = 1e9;
        let (nodes, salesmen) = (problem.node_count(), *problem.tour_counts().end());
        let counters = if problem.has_stop_limits() {
            6 * nodes * nodes * salesmen
        } else {
            nodes * nodes * salesmen / 2
        };
        if nodes > Ranks::MAX
            || nodes * salesmen * salesmen + counters > MAX_LITERALS
            || (nodes as f64).powi(3) > RELAXATIONS_PER_SECOND * deadline.remaining().as_secs_f64()
        {
            return Ok(None);
        }
        let direct = Matrix::of(problem);
        let from =
            |source| graph::shortest_paths(nodes, source, |i, j| direct.cost(i, j), deadline);
        let rows: Vec<Vec<Cost>> = (0..nodes).map(from).collect::<Result<_, _>>()?;
        let dearest = |i| {
            (0..nodes)
                .filter(|&j| problem.has_arc(i, j))
                .map(|j| direct.cost(i, j))
                .max()
                .unwrap_or(0)
        };
        Ok(Some(Self {
            costs: Matrix::from_fn(nodes, |i, j| rows[i][j]),
            ceiling: (0..nodes).map(dearest).sum(),
        }))
    }
}

pub struct Decider {
    /// The true and the shortest-path costs, by rank.
    direct: Matrix,
    metric: Rc<Matrix>,
    bound: Cost,
    ceiling: Cost,
    /// The problem's node for each rank; the depot has rank 0.
    nodes: Vec<usize>,
    sat: Sat,
    partition: Rc<Partition>,
    lookahead: Rc<RefCell<Lookahead>>,
    literals: usize,
}

impl Decider {
    /// With `remember`, it keeps every conflict for [`Self::lessons`].
    pub fn new(
        problem: &Problem,
        metric: &Metric,
        bound: Cost,
        remember: bool,
        deadline: &Deadline,
    ) -> Result<Self, OutOfTime> {
        let (ceiling, metric) = (metric.ceiling, &metric.costs);
        let nodes = rank(metric, bound.min(ceiling));
        // The lookahead makes all decisions, and every variable is frozen for it.
        let options = [
            ("lucky", 0),
            ("walk", 0),
            ("inprocessing", 0),
            ("restart", 0),
            ("rephase", 0),
            ("stabilize", 0),
            ("chrono", 0),
            ("shrink", 0),
        ];
        let mut sat = Sat::with_options(deadline.clone(), &options);
        let partition = Rc::new(Partition::encode(problem, &mut sat).map_err(|_| OutOfTime)?);
        let direct = problem.restricted_to(&nodes);
        let metric = Rc::new(metric.restricted_to(&nodes));
        let mut lookahead =
            Lookahead::new(Rc::clone(&partition), Rc::clone(&metric), bound.min(ceiling));
        lookahead.taught = remember.then(Default::default);
        let lookahead = Rc::new(RefCell::new(lookahead));
        sat.connect(Rc::clone(&lookahead), partition.variable_count());
        Ok(Self { direct, metric, bound, ceiling, nodes, sat, partition, lookahead, literals: 0 })
    }

    pub fn bound(&self) -> Cost {
        self.bound
    }

    /// A conflict at one bound is one at every lower bound, so all that was learnt stays.
    pub fn lower_bound_to(&mut self, bound: Cost) {
        if bound < self.bound {
            self.bound = bound;
            self.lookahead.borrow_mut().lower_bound_to(bound.min(self.ceiling));
        }
    }

    pub fn lessons(&self) -> Lessons {
        let mut conflicts: Vec<Conflict> =
            self.lookahead.borrow().taught.iter().flatten().cloned().collect();
        conflicts.sort_unstable();
        Lessons { bound: self.bound, cities: self.nodes[1..].to_vec(), conflicts }
    }

    /// Can be called again after running out of time, and loses nothing by it.
    pub fn decide(&mut self, deadline: &Deadline) -> Result<Decision, OutOfTime> {
        self.lookahead.borrow_mut().deadline = deadline.clone();
        while self.literals < MAX_LITERALS
            && self.lookahead.borrow().taught.as_ref().is_none_or(|all| all.len() < MAX_REMEMBERED)
        {
            let Verdict::Satisfiable(model) = self.sat.solve_until(&[], deadline)? else {
                return Ok(Decision::Refuted);
            };
            let hints: Vec<Route> = self.lookahead.borrow().routes().map(<[_]>::to_vec).collect();
            let mut routes = Vec::new();
            for (set, hint) in self.partition.sets(&model).into_iter().zip(hints) {
                let ordered =
                    if hint.len() == set.len() && hint.iter().all(|city| set.contains(city)) {
                        hint
                    } else {
                        set
                    };
                match tour::within(&self.direct, &ordered, self.bound, deadline)? {
                    Some(route) => {
                        routes.push(route.into_iter().map(|rank| self.nodes[rank]).collect())
                    }
                    None => self.forbid(&ordered, deadline),
                }
            }
            if routes.len() == self.partition.salesmen() {
                return Ok(Decision::Tours(routes));
            }
        }
        Ok(Decision::GaveWay)
    }

    /// Excludes a set that fails only under the true costs.
    fn forbid(&mut self, set: &[usize], deadline: &Deadline) {
        let conflict =
            Shortcuts::new(&self.direct, &self.metric, self.bound.min(self.ceiling), deadline)
                .explain(set);
        // The only possible error is a passed deadline, which the next call to solve reports.
        let _ = self.partition.forbid(&mut self.sat, &conflict);
        let length =
            conflict.cities.iter().chain(conflict.unless.iter().flat_map(Ranks::iter)).count();
        self.literals += (length + CLAUSE_OVERHEAD) * self.partition.salesmen();
        self.lookahead.borrow_mut().taught.as_mut().map(|taught| taught.insert(conflict));
    }
}

/// The nodes in the order of value precedence: the depot, and then each time the city that goes
/// worst with those before it.
fn rank(metric: &Matrix, bound: Cost) -> Vec<usize> {
    let room = |route: &[usize], city: usize| {
        let slack = bound - metric.route_cost(route);
        let detour =
            metric.route_cost(&tour::with_city(metric, route, city)) - metric.route_cost(route);
        if detour > slack { 0.0 } else { room_after(detour as f32, freedom(slack, bound), bound) }
    };
    let mut left: Vec<(usize, f32)> =
        (1..metric.size()).map(|city| (city, room(&[], city))).collect();
    let mut nodes = vec![DEPOT];
    while let Some(index) = (0..left.len()).min_by(|&a, &b| left[a].1.total_cmp(&left[b].1)) {
        let (chosen, _) = left.swap_remove(index);
        left.iter_mut().for_each(|(city, total)| *total += room(&[chosen], *city));
        nodes.push(chosen);
    }
    nodes
}
