//! Decides whether every tour can be at most a bound: logic-based Benders decomposition.
//!
//! A SAT solver shares out the cities, guided by the [`Lookahead`]. That works with shortest-path
//! costs, which obey the triangle inequality and underestimate the true ones, so a set of cities
//! that is too long under them stays too long whatever cities are added. A complete assignment is
//! then checked under the true costs.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::closure::Closure;
use super::lookahead::Lookahead;
use super::params::PARAMS;
use super::shortcuts::Shortcuts;
use super::skeleton::{View, freedom, room_after};
use crate::deadline::{Deadline, OutOfTime};
use crate::encoding::partition::{Conflict, LearntFormula, Partition, Ranks};
use crate::formula::{Model, Sat, Verdict};
use crate::problem::{Cost, Costs, DEPOT, Kind, Matrix, Problem, Route, Tour};
use crate::tour;

/// The lookahead makes all decisions, and every variable is frozen for it.
const SAT_OPTIONS: [(&str, i32); 8] = [
    ("lucky", 0),
    ("walk", 0),
    ("inprocessing", 0),
    ("restart", 0),
    ("rephase", 0),
    ("stabilize", 0),
    ("chrono", 0),
    ("shrink", 0),
];

pub enum Decision {
    Tours(Vec<Tour>),
    Refuted,
    /// The formula has outgrown its memory, or needs a conflict that no certificate can hold.
    Undecided,
}

pub struct Decider<'a> {
    problem: &'a Problem,
    /// By kind, the true costs by rank, and what the lookahead sees of them.
    direct: Vec<Matrix>,
    views: Vec<Rc<View>>,
    bound: Cost,
    /// The city of each rank; the depot has rank 0.
    vertices: Vec<usize>,
    sat: Sat,
    partition: Rc<Partition>,
    lookahead: Rc<RefCell<Lookahead>>,
    literals: usize,
}

impl<'a> Decider<'a> {
    /// With `remember`, it keeps every conflict for [`Self::formula`].
    pub fn new(
        problem: &'a Problem,
        closure: &Closure,
        bound: Cost,
        remember: bool,
        deadline: &Deadline,
    ) -> Result<Self, OutOfTime> {
        let vertices = rank(problem, closure, bound.min(closure.ceiling), deadline)?;
        let mut sat = Sat::with_options(deadline.clone(), &SAT_OPTIONS);
        let partition = Rc::new(Partition::encode(problem, &mut sat).map_err(|_| OutOfTime)?);
        let (mut direct, mut views) = (Vec::new(), Vec::new());
        for kind in problem.kinds() {
            deadline.check()?;
            let own = [&[kind.depot], &vertices[1..]].concat();
            direct.push(problem.restricted_to(&own));
            views.push(Rc::new(View {
                metric: Rc::new(closure.costs.restricted_to(&own)),
                max_cost: kind.max_cost.min(closure.ceiling),
                demands: own.iter().map(|&vertex| problem.demand(vertex)).collect(),
                capacity: kind.capacity,
            }));
        }
        let mut lookahead = Lookahead::new(Rc::clone(&partition), views.clone(), bound);
        lookahead.learnt = remember.then(Default::default);
        let lookahead = Rc::new(RefCell::new(lookahead));
        sat.connect(Rc::clone(&lookahead), partition.variable_count());
        Ok(Self { problem, direct, views, bound, vertices, sat, partition, lookahead, literals: 0 })
    }

    pub fn bound(&self) -> Cost {
        self.bound
    }

    /// A conflict at one bound is one at every lower bound, so all that was learnt stays.
    pub fn tighten(&mut self, bound: Cost) {
        if bound < self.bound {
            self.bound = bound;
            self.lookahead.borrow_mut().tighten(bound);
        }
    }

    pub fn formula(&self) -> LearntFormula {
        let mut conflicts: Vec<Conflict> =
            self.lookahead.borrow().learnt.iter().flatten().cloned().collect();
        conflicts.sort_unstable();
        LearntFormula { bound: self.bound, cities: self.vertices[1..].to_vec(), conflicts }
    }

    /// Some of the conflicts since the last call, as cities.
    pub fn take_sample(&mut self) -> Vec<Vec<usize>> {
        let mut sample = std::mem::take(&mut self.lookahead.borrow_mut().sample);
        sample.iter_mut().flatten().for_each(|rank| *rank = self.vertices[*rank]);
        sample
    }

    /// Can be called again after running out of time, and loses nothing by it.
    pub fn decide(&mut self, deadline: &Deadline) -> Result<Decision, OutOfTime> {
        self.lookahead.borrow_mut().deadline = deadline.clone();
        while self.literals < PARAMS.max_literals
            && self.lookahead.borrow().learnt.as_ref().is_none_or(|it| it.len() < PARAMS.max_learnt)
        {
            let Verdict::Satisfiable(model) = self.sat.solve_until(&[], deadline)? else {
                return Ok(Decision::Refuted);
            };
            if let Some(decision) = self.examine(&model, deadline)? {
                return Ok(decision);
            }
        }
        Ok(Decision::Undecided)
    }

    /// Puts each salesman's cities in order under the true costs. `None` if some do not fit, and
    /// are now forbidden.
    fn examine(
        &mut self,
        model: &Model,
        deadline: &Deadline,
    ) -> Result<Option<Decision>, OutOfTime> {
        let hints: Vec<Route> = self.lookahead.borrow().routes().map(<[_]>::to_vec).collect();
        let (partition, mut tours) = (Rc::clone(&self.partition), Vec::new());
        for ((set, hint), member) in
            partition.sets(model).into_iter().zip(hints).zip(partition.members())
        {
            let (kind, view) = (member.kind, Rc::clone(&self.views[member.kind]));
            let is_complete = hint.len() == set.len() && hint.iter().all(|city| set.contains(city));
            let (set, bound) =
                (if is_complete { hint } else { set }, self.bound.min(view.max_cost));
            // The lookahead lets this pass only if it ran out of time.
            if view.load(&set) > view.capacity {
                self.forbid(Conflict::plain(kind, set));
                continue;
            }
            let tour = |ranks: &[usize]| Tour {
                kind,
                cities: ranks.iter().map(|&rank| self.vertices[rank]).collect(),
            };
            let was_refused = Cell::new(false);
            let accepts = |ranks: &[usize]| {
                let is_short_enough = self.problem.is_short_enough(&tour(ranks));
                was_refused.set(was_refused.get() || !is_short_enough);
                is_short_enough
            };
            match tour::within_if(&self.direct[kind], &set, bound, &accepts, deadline)? {
                Some(route) => tours.push(tour(&route)),
                // The set is too long by less than the rounding of its costs.
                None if was_refused.get() && self.lookahead.borrow().learnt.is_some() => {
                    return Ok(Some(Decision::Undecided));
                }
                None => {
                    let mut shortcuts =
                        Shortcuts::new(&self.direct[kind], &view.metric, bound, deadline);
                    let (cities, unless) = shortcuts.explain(&set);
                    self.forbid(Conflict::unless(kind, cities, unless));
                }
            }
        }
        Ok((tours.len() == partition.salesmen()).then_some(Decision::Tours(tours)))
    }

    fn forbid(&mut self, conflict: Conflict) {
        // The only possible error is a passed deadline, which the next call to solve reports.
        let _ = self.partition.forbid(&mut self.sat, &conflict);
        let length =
            conflict.cities.iter().chain(conflict.unless.iter().flat_map(Ranks::iter)).count();
        self.literals += (length + PARAMS.clause_overhead) * self.partition.salesmen();
        if let Some(learnt) = &mut self.lookahead.borrow_mut().learnt {
            learnt.insert(conflict);
        }
    }
}

/// Decides whether every tour can be at most `bound`. Returns the formula that this took, with
/// whether it is unsatisfiable; `None` if the problem is too large.
pub fn decide_bound(
    problem: &Problem,
    bound: Cost,
    deadline: &Deadline,
) -> Result<Option<(LearntFormula, bool)>, OutOfTime> {
    let Some(closure) = Closure::of(problem, deadline)? else { return Ok(None) };
    let mut decider = Decider::new(problem, &closure, bound, true, deadline)?;
    Ok(match decider.decide(deadline)? {
        Decision::Undecided => None,
        decision => Some((decider.formula(), matches!(decision, Decision::Refuted))),
    })
}

/// The vertices in the order of value precedence: the depot, and then each time the city that goes
/// worst with those before it.
fn rank(
    problem: &Problem,
    closure: &Closure,
    bound: Cost,
    deadline: &Deadline,
) -> Result<Vec<usize>, OutOfTime> {
    let cost = |from, to| closure.costs.cost(from, to);
    // Summed over the kinds, the room that `city` leaves on a tour that so far has only `other`.
    let room = |other: Option<usize>, city: usize| {
        let of_kind = |kind: &Kind| {
            let (depot, bound) = (kind.depot, bound.min(kind.max_cost));
            let other = other.unwrap_or(depot);
            let before = cost(depot, other) + cost(other, depot);
            let pair = |a, b| cost(depot, a) + cost(a, b) + cost(b, depot);
            let (slack, detour) =
                (bound - before, pair(other, city).min(pair(city, other)) - before);
            match detour > slack || problem.load(&[other, city]) > kind.capacity {
                true => 0.0,
                false => room_after(detour as f32, freedom(slack, bound), bound),
            }
        };
        problem.kinds().iter().map(of_kind).sum::<f32>()
    };
    let mut left: Vec<(usize, f32)> =
        problem.cities().map(|city| (city, room(None, city))).collect();
    let mut vertices = vec![DEPOT];
    while let Some(index) = (0..left.len()).min_by(|&a, &b| left[a].1.total_cmp(&left[b].1)) {
        deadline.check()?;
        let (chosen, _) = left.swap_remove(index);
        for (city, total) in &mut left {
            *total += room(Some(chosen), *city);
        }
        vertices.push(chosen);
    }
    Ok(vertices)
}
