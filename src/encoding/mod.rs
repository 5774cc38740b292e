//! The formulations of the problem, one to a file, each with its encoder and its decoder.
//!
//! Node 0 is the depot, so the papers' city `i` is node `i - 1` here.

mod acyclic;
mod arcs;
mod arithmetic;
mod decode;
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
mod scale;
mod stamp;
mod task;
mod three_index;

use itertools::Itertools;

pub use export::{Export, halted};
pub use stamp::Stamp;
pub use task::Task;

use crate::error::{Error, Result, quote};
use crate::formula::linear::LpWriter;
use crate::formula::{Emit, Format, Lit, Model, Sink, Size};
use crate::problem::{Cost, Problem};

const ALL: [&Encoding; 9] = [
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

pub fn names() -> impl Iterator<Item = &'static str> {
    ALL.into_iter().map(|encoding| encoding.name)
}

pub fn named(name: &str) -> Result<&'static Encoding> {
    ALL.into_iter().find(|encoding| encoding.name == name).ok_or_else(|| {
        let known = names().join(", ");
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
        balance: Option<Balance>,
    },
    /// Its arc variables are `x_from_to`, with any further indices after those.
    Linear(fn(&Task, &mut LpWriter, Option<Cost>) -> Emit),
    /// Its solvers report direct successors as `x_from_to`.
    Sequence,
}

/// Gives the literals under which each salesman has an equal share of the cities.
type Balance = fn(&Task) -> Emit<Vec<Lit>>;

type Arc = (usize, usize);

impl Encoding {
    /// The formats it can be written in, the most natural first.
    pub fn formats(&self) -> &'static [Format] {
        match self.body {
            Body::Clauses { .. } => &[
                Format::Gwcnf,
                Format::Wcnf,
                Format::WcnfOld,
                Format::Opb,
                Format::OpbClauses,
                Format::Cnf,
            ],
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

/// The position of the pair `(i, j)`, `i != j`, among all such pairs of `count` things.
#[inline]
fn pair_index(i: usize, j: usize, count: usize) -> usize {
    debug_assert!(i != j && i < count && j < count);
    i * (count - 1) + j - usize::from(j > i)
}
