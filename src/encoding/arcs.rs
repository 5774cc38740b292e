//! The variables `x_ijk` of Zha et al., "salesman k goes from i to j", with their constraints
//! (2) to (6) and their soft clauses. `arithmetic`, `guide` and `acyclic` add subtour elimination.

use itertools::{Itertools, iproduct};

use super::task::{Body, Leg, Task, pair_index};
use crate::formula::{Block, ClauseSink, Counter, Emit, Lit, Model, Sink, Size};
use crate::problem::DEPOT;

pub(super) const fn body(encode: fn(&Task, &mut dyn Sink) -> Emit) -> Body {
    Body::Clauses { encode, decode, balance: Some(balance) }
}

pub(super) struct Arcs<'a> {
    task: &'a Task<'a>,
    block: Block,
}

impl<'a> Arcs<'a> {
    fn new(task: &'a Task, sink: &mut dyn ClauseSink) -> Emit<Self> {
        let n = task.node_count();
        Ok(Self { task, block: sink.variables(n * (n - 1) * task.salesmen)? })
    }

    /// Makes the variables, and states everything but subtour elimination.
    pub fn encode(task: &'a Task, sink: &mut dyn Sink) -> Emit<Self> {
        let x = Self::new(task, sink)?;
        x.each_salesman_leaves_and_returns_once(sink)?;
        x.each_city_is_entered_and_left_once(sink)?;
        x.whoever_enters_a_city_leaves_it(sink)?;
        x.stops_are_limited(sink)?;
        x.arcs_cost_their_length(sink)?;
        Ok(x)
    }

    #[inline]
    pub fn at(&self, i: usize, j: usize, k: usize) -> Lit {
        self.block.at(pair_index(i, j, self.task.node_count()) * self.task.salesmen + k)
    }

    /// The arc's literal for every salesman.
    pub fn by_anyone(&self, i: usize, j: usize) -> impl Iterator<Item = Lit> {
        (0..self.task.salesmen).map(move |k| self.at(i, j, k))
    }

    fn entering(&self, j: usize, k: usize) -> Vec<Lit> {
        self.task.nodes_but(j).map(|i| self.at(i, j, k)).collect()
    }

    fn leaving(&self, i: usize, k: usize) -> Vec<Lit> {
        self.task.nodes_but(i).map(|j| self.at(i, j, k)).collect()
    }

    /// Eqs. (2) and (3).
    fn each_salesman_leaves_and_returns_once(&self, sink: &mut dyn Sink) -> Emit {
        for k in 0..self.task.salesmen {
            sink.exactly_one(&self.leaving(DEPOT, k))?;
            sink.exactly_one(&self.entering(DEPOT, k))?;
        }
        Ok(())
    }

    /// Eqs. (4) and (5).
    fn each_city_is_entered_and_left_once(&self, sink: &mut dyn Sink) -> Emit {
        for side in [Self::leaving, Self::entering] {
            for city in self.task.problem.cities() {
                sink.exactly_one(&(0..self.task.salesmen).map(|k| side(self, city, k)).concat())?;
            }
        }
        Ok(())
    }

    /// Eq. (6), as an equivalence of two disjunctions.
    fn whoever_enters_a_city_leaves_it(&self, sink: &mut dyn Sink) -> Emit {
        for (city, k) in iproduct!(self.task.problem.cities(), 0..self.task.salesmen) {
            let (entering, leaving) = (self.entering(city, k), self.leaving(city, k));
            entering.iter().try_for_each(|&arc| sink.implies_any(arc, &leaving))?;
            leaving.iter().try_for_each(|&arc| sink.implies_any(arc, &entering))?;
        }
        Ok(())
    }

    /// Not in the paper, and absent without stop limits.
    fn stops_are_limited(&self, sink: &mut dyn Sink) -> Emit {
        for k in (0..self.task.salesmen).filter(|_| self.task.problem.has_stop_limits()) {
            let visits = sink.variables(self.task.problem.cities().len())?.lits().collect_vec();
            for (city, &visit) in self.task.problem.cities().zip(&visits) {
                let entering = self.entering(city, k);
                entering.iter().try_for_each(|&arc| sink.implies(arc, visit))?;
                sink.implies_any(visit, &entering)?;
            }
            self.task.limit_stops(sink, &visits)?;
        }
        Ok(())
    }

    /// Eq. (25). A missing arc is forbidden instead.
    fn arcs_cost_their_length(&self, sink: &mut dyn Sink) -> Emit {
        for (i, k) in iproduct!(0..self.task.node_count(), 0..self.task.salesmen) {
            for j in self.task.nodes_but(i) {
                let unused = [!self.at(i, j, k)];
                if self.task.problem.has_arc(i, j) {
                    self.task.charge(sink, k, (i, j), &unused)?;
                } else {
                    sink.clause(&unused)?;
                }
            }
        }
        Ok(())
    }
}

pub(super) fn estimate(task: &Task) -> Size {
    let (n, m) = task.dimensions();
    let cities = n - 1.0;
    (Size::variables(1.0) + Size::soft_clause(1.0)) * (n * cities * m)
        + Size::exactly_one(cities) * (2.0 * m)
        + Size::exactly_one(cities * m) * (2.0 * cities)
        + Size::clause(n) * (2.0 * cities * cities * m)
}

fn decode(task: &Task, model: &Model) -> Emit<Vec<Leg>> {
    let x = Arcs::new(task, &mut Counter::default())?;
    let pairs = (0..task.node_count()).flat_map(|i| task.nodes_but(i).map(move |j| (i, j)));
    Ok(pairs
        .filter(|&(i, j)| x.by_anyone(i, j).any(|arc| model.holds(arc)))
        .map(|arc| (arc, 0))
        .collect())
}

fn balance(task: &Task) -> Emit<Vec<Lit>> {
    let x = Arcs::new(task, &mut Counter::default())?;
    let visits = iproduct!(task.problem.cities(), 0..task.salesmen);
    let foreign = visits.filter(|&(city, k)| k != task.balanced_salesman(city));
    Ok(foreign.flat_map(|(city, k)| x.entering(city, k)).map(|arc| !arc).collect())
}
