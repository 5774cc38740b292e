//! What a journal holds. An entry's name is its address, and it refers only to earlier ones.
//!
//! Checkpoints store these types, so a change to them needs a new version of that format.

use serde::{Deserialize, Serialize};

use crate::certificate::step::{
    Conflict, Cut, Dual, Fact, Lemma, Literal, Name, Question, Reason, Vertex,
};
use crate::problem::Cost;

/// A set of solutions: a root, or one side of a split.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Case {
    pub entry: Name,
    pub side: u8,
}

impl Case {
    pub fn sides(split: Name) -> [Self; 2] {
        [0, 1].map(|side| Self { entry: split, side })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Prover {
    Partition,
    Cuts,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Fork {
    /// The yes is side 0.
    Question(Question),
    /// It is true on side 0.
    Literal(Literal),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Entry {
    Fact(Fact),
    /// It is given a proof only if a certificate needs it.
    Conflict(Conflict),
    /// It holds of tours of at most this cost, and the case of its denial is closed.
    Lemma(Lemma, Cost, Case),
    /// A case of its own; for clauses, with the order of the cities.
    Root(Vec<Vertex>),
    Split(Case, Fork),
    Narrow(Case, Dual),
    /// Every solution of the case has at least this total, which is `Cost::MAX` if there is none.
    Close(Case, Reason, Cost),
    /// The clause is false in the case.
    Falsified(Case, Name),
    /// A root is the one that a prover goes on with. Later entries suppose this value, or less.
    Aim(Case, Prover, Cost),
    /// The root has been cut into parts.
    Parted(Case),
    /// By the root, every solution costs at least this; and who found that.
    Bound(Case, Cost, String),
    /// The best tours so far, each with its kind; and who found them.
    Tours(Vec<(usize, Vec<usize>)>, String),
}

impl Entry {
    /// Visits the names of the facts that it uses.
    pub fn for_facts(&mut self, visit: impl FnMut(&mut Name)) {
        match self {
            Self::Fact(Fact::Cut(Cut::Reach(_, name)) | Fact::Instance(name, _))
            | Self::Close(_, Reason::Empty(name), _)
            | Self::Falsified(_, name) => std::iter::once(name).for_each(visit),
            Self::Fact(Fact::Clause(_, names)) | Self::Close(_, Reason::Forest(_, names), _) => {
                names.iter_mut().for_each(visit);
            }
            Self::Narrow(_, dual) | Self::Close(_, Reason::Dual(dual), _) => {
                dual.cuts.iter_mut().map(|cut| &mut cut.0).for_each(visit);
            }
            _ => {}
        }
    }

    /// The case that it is about.
    pub fn case(&mut self) -> Option<&mut Case> {
        match self {
            Self::Fact(_) | Self::Conflict(_) | Self::Root(_) | Self::Tours(..) => None,
            Self::Lemma(.., case)
            | Self::Split(case, _)
            | Self::Narrow(case, _)
            | Self::Close(case, ..)
            | Self::Falsified(case, _)
            | Self::Aim(case, ..)
            | Self::Parted(case)
            | Self::Bound(case, ..) => Some(case),
        }
    }
}
