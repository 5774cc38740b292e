//! What a method declares, and what it works with.

use super::board::Board;
use super::options::{Options, Setting};
use crate::deadline::Deadline;
use crate::error::Result;
use crate::problem::{Feature, Problem, Solution};

/// How a method works. Whatever it does not declare here is refused before it runs.
pub(super) struct Procedure {
    pub settings: &'static [Setting],
    pub features: &'static [Feature],
    /// Refuses what the two lists do not cover, such as a size.
    pub check: fn(&Problem, &Options) -> Result<()>,
    /// Posts solutions and bounds to the run's board until it is done or the deadline passes.
    pub run: fn(&Run) -> Result<()>,
    /// Whether it runs as published, without our general lower bounds.
    pub is_published: bool,
}

pub(super) struct Run<'a> {
    pub problem: &'a Problem,
    pub options: &'a Options,
    pub board: &'a Board<'a>,
    pub deadline: Deadline,
    pub aim: Aim<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Aim<'a> {
    Optimum,
    /// Any solution at all, perhaps close to one that has too many tours.
    AnySolution {
        near: Option<&'a Solution>,
    },
}
