//! The formulations of the problem, one to a file, each with its encoder and its decoder.
//!
//! Node 0 is the depot, so the papers' city `i` is node `i - 1` here.

mod acyclic;
mod arcs;
mod arithmetic;
mod export;
mod guide;
mod intervals;
mod kara_bektas;
mod lima;
mod mtz;
pub mod partition;
mod potentials;
mod relative;
mod rows;
mod stamp;
mod three_index;

use itertools::Itertools;

pub use export::{Export, halted};
pub use stamp::Stamp;

use crate::error::{Error, Result, quote};
use crate::external::{Answer, Assignment, Claim};
use crate::formula::linear::{Column, LpWriter};
use crate::formula::{Emit, Format, Lit, Model, Sink, Size, Weight};
use crate::problem::{Cost, DEPOT, Objective, Problem, Route, Solution};

pub const ALL: [&Encoding; 9] = [
    &arithmetic::ENCODING,
    &guide::ENCODING,
    &acyclic::ENCODING,
    &relative::ENCODING,
    &lima::ENCODING,
    &three_index::ENCODING,
    &mtz::ENCODING,
    &kara_bektas::ENCODING,
    &intervals::ENCODING,
];

pub fn named(name: &str) -> Result<&'static Encoding> {
    ALL.into_iter().find(|encoding| encoding.name == name).ok_or_else(|| {
        let known = ALL.iter().map(|encoding| encoding.name).join(", ");
        Error::usage(format_args!("unknown encoding {}; there are {known}", quote(name)))
    })
}

pub struct Encoding {
    pub name: &'static str,
    /// Refuses a problem that the formulation cannot state.
    check: fn(&Problem) -> Result<()>,
    /// Whether every solution has a model. If not, a solver's proof says nothing of the problem.
    is_exact: fn(&Problem) -> bool,
    /// The size from closed forms, in time far below that of writing.
    estimate: fn(&Task) -> Size,
    body: Body,
}

enum Body {
    Clauses {
        encode: fn(&Task, &mut dyn Sink) -> Emit,
        decode: fn(&Task, &Model) -> Emit<Vec<Arc>>,
        /// The literals that give each salesman an equal share of the cities.
        balance: Option<fn(&Task) -> Emit<Vec<Lit>>>,
    },
    /// Its arc variables are `x_from_to`, with any further indices after those.
    Linear(fn(&Task, &mut LpWriter, Option<Cost>) -> Emit),
    /// Its solvers report direct successors as `x_from_to`.
    Sequence,
}

type Arc = (usize, usize);

impl Encoding {
    /// The formats it can be written in, the most natural first.
    pub fn formats(&self) -> &'static [Format] {
        match self.body {
            Body::Clauses { .. } => {
                &[Format::Gwcnf, Format::Wcnf, Format::WcnfOld, Format::Opb, Format::Cnf]
            }
            Body::Linear(_) => &[Format::Lp],
            Body::Sequence => &[Format::Cpo, Format::CpJson],
        }
    }

    /// The encoding applied to `problem`, if it can state it.
    pub fn of<'a>(&'static self, problem: &'a Problem) -> Result<Task<'a>> {
        let salesmen = problem.fixed_salesmen(self.name)?;
        (self.check)(problem)?;
        Ok(Task { encoding: self, problem, salesmen })
    }
}

/// A problem that an encoding can state.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub encoding: &'static Encoding,
    pub problem: &'a Problem,
    salesmen: usize,
}

impl Task<'_> {
    pub fn estimate(&self) -> Size {
        (self.encoding.estimate)(self)
    }

    pub fn is_exact(&self) -> bool {
        (self.encoding.is_exact)(self.problem)
    }

    pub fn is_clausal(&self) -> bool {
        matches!(self.encoding.body, Body::Clauses { .. })
    }

    /// Gives the clauses to a sink. Formulations that are not clausal have none.
    pub fn encode(&self, sink: &mut dyn Sink) -> Emit {
        match self.encoding.body {
            Body::Clauses { encode, .. } => encode(self, sink),
            Body::Linear(_) | Body::Sequence => Ok(()),
        }
    }

    /// The validated tours that `solver`'s assignment describes.
    pub fn decode(&self, assignment: &Assignment, solver: &str) -> Result<Solution> {
        let arcs = match (&self.encoding.body, assignment) {
            (Body::Clauses { decode, .. }, Assignment::Boolean(model)) => decode(self, model).ok(),
            (Body::Linear(_) | Body::Sequence, Assignment::Named(values)) => {
                Some(chosen_arcs(values))
            }
            _ => None,
        };
        arcs.ok_or_else(|| "it is not of this formula's variables".to_owned())
            .and_then(|arcs| follow(self.problem, &arcs))
            .and_then(|routes| Solution::new(self.problem, routes).map_err(|e| e.to_string()))
            .map_err(|cause| Error::Invalid(format!("{solver} gave a wrong model: {cause}")))
    }

    /// Refuses tours that exceed the `bound` written into their formula. A linear model's may, by
    /// its solver's tolerance.
    pub fn check_bound(
        &self,
        solution: &Solution,
        bound: Option<Cost>,
        solver: &str,
    ) -> Result<()> {
        let exact = !matches!(self.encoding.body, Body::Linear(_));
        if exact && bound.is_some_and(|bound| solution.cost() > bound) {
            return Err(Error::Invalid(format!(
                "{solver} gave a wrong model: it exceeds the bound"
            )));
        }
        Ok(())
    }

    /// The lower bound that `solver`'s `answer` proves, given the cost of its `best` model.
    /// [`Cost::MAX`] means that the formula has no model.
    pub fn proven_bound(&self, answer: &Answer, best: Option<Cost>, solver: &str) -> Result<Cost> {
        let wrong = |cause| Err(Error::Invalid(format!("{solver} {cause}")));
        let (unit, tolerance) = match self.encoding.body {
            // Linear models are in lengths, and their solvers work to a tolerance.
            Body::Linear(_) => (self.problem.instance().precision().length(1), 1e-6),
            Body::Clauses { .. } | Body::Sequence => (1.0, 0.0),
        };
        let slack = |value: f64| tolerance * value.abs().max(1.0);
        let differs =
            |claimed: f64, cost: Cost| (claimed - cost as f64 * unit).abs() > 10.0 * slack(claimed);
        let bound = match (answer.claim, best) {
            (Some(Claim::Optimal), Some(cost)) if answer.cost.is_some_and(|o| differs(o, cost)) => {
                return wrong("claimed an optimum that is not the cost of its model");
            }
            (Some(Claim::Optimal), Some(cost)) => cost,
            (Some(Claim::Unsatisfiable), Some(_)) => {
                return wrong("gave a model, yet claimed there is none");
            }
            (Some(Claim::Unsatisfiable), None) => Cost::MAX,
            _ => answer.bound.map_or(0, |bound| ((bound - slack(bound)) / unit).ceil() as Cost),
        };
        Ok(if self.is_exact() { bound } else { 0 })
    }

    fn node_count(&self) -> usize {
        self.problem.node_count()
    }

    /// The papers' `n` and `m`, for closed forms.
    fn dimensions(&self) -> (f64, f64) {
        (self.node_count() as f64, self.salesmen as f64)
    }

    /// All ordered pairs of different cities.
    fn city_pairs(&self) -> impl Iterator<Item = Arc> + Clone + use<> {
        self.problem.cities().cartesian_product(self.problem.cities()).filter(|(i, j)| i != j)
    }

    /// The cities other than `city`.
    fn cities_but(&self, city: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        self.problem.cities().filter(move |&other| other != city)
    }

    /// The nodes other than `node`.
    fn nodes_but(&self, node: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        (0..self.node_count()).filter(move |&other| other != node)
    }

    /// The arcs that are not missing.
    fn arcs(&self) -> impl Iterator<Item = Arc> + Clone {
        let nodes = 0..self.node_count();
        nodes.clone().cartesian_product(nodes).filter(|&(i, j)| self.problem.has_arc(i, j))
    }

    /// Charges `salesman` for `arc` unless `clause` holds. Under min-sum all pay from one purse.
    fn charge(
        &self,
        sink: &mut dyn Sink,
        salesman: usize,
        (from, to): Arc,
        clause: &[Lit],
    ) -> Emit {
        let group = if self.problem.objective() == Objective::MinMax { salesman } else { 0 };
        match self.problem.cost(from, to) {
            cost if cost == 0 || !self.problem.has_arc(from, to) => Ok(()),
            cost => sink.soft(group, cost as Weight, clause),
        }
    }

    /// Holds the number of true `visits` to the stop limits, if there are any.
    fn limit_stops(&self, sink: &mut dyn Sink, visits: &[Lit]) -> Emit {
        if self.problem.has_stop_limits() {
            sink.count_within(visits, self.problem.stops())
        } else {
            Ok(())
        }
    }

    /// Whose city this is when the cities are dealt out in order, in blocks of equal size.
    fn balanced_salesman(&self, city: usize) -> usize {
        (city - 1) * self.salesmen / self.problem.cities().len()
    }
}

fn chosen_arcs(values: &[(String, f64)]) -> Vec<Arc> {
    let chosen = values.iter().filter(|&&(_, value)| value > 0.5);
    let indices = chosen.filter_map(|(name, _)| Column::indices_in(name, "x"));
    indices.filter_map(|indices| indices.into_iter().next_tuple()).collect()
}

/// The routes that leave the depot along `arcs`. A subtour's cities end up on none of them.
fn follow(problem: &Problem, arcs: &[Arc]) -> Result<Vec<Route>, String> {
    let mut successors = vec![Vec::new(); problem.node_count()];
    for &(from, to) in arcs {
        if from.max(to) >= successors.len() {
            return Err(format!("there is no node {}", from.max(to)));
        }
        successors[from].push(to);
    }
    let mut routes = Vec::new();
    for mut node in std::mem::take(&mut successors[DEPOT]) {
        let mut route = Route::new();
        while node != DEPOT {
            route.push(node);
            let Ok(next) = std::mem::take(&mut successors[node]).into_iter().exactly_one() else {
                let city = problem.instance().label(node);
                return Err(format!("city {city} is not entered and left exactly once"));
            };
            node = next;
        }
        routes.push(route);
    }
    Ok(routes)
}

/// The position of the pair `(i, j)`, `i != j`, among all such pairs of `count` things.
#[inline]
fn pair_index(i: usize, j: usize, count: usize) -> usize {
    debug_assert!(i != j && i < count && j < count);
    i * (count - 1) + j - usize::from(j > i)
}
