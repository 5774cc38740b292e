//! Finding cuts that a point violates. Nothing here bears on soundness.

mod combs;
mod growth;
mod limits;
mod reach;
mod rounds;
mod shrunk;
mod subtours;

pub use rounds::{Oracle, Round, Separator, sets_to_branch_on};
