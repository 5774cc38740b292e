//! The embedded incremental SAT solver, CaDiCaL.

use std::num::NonZeroI32;

use pindakaas::solver::cadical::Cadical;
use pindakaas::solver::{
    Assumptions, FailedAssumptions, SolveResult, TermSignal, TerminateCallback,
};
use pindakaas::{ClauseDatabase, Valuation};

use super::sink::{Numbering, is_checkpoint};
use super::{Block, ClauseSink, Emit, Lit, Model};
use crate::deadline::{Deadline, OutOfTime};

pub(super) fn to_library(lit: Lit) -> pindakaas::Lit {
    pindakaas::Lit::from_raw(NonZeroI32::new(lit.to_dimacs()).expect("literals are never 0"))
}

pub enum Verdict {
    Satisfiable(Model),
    /// With the assumptions that the refutation needed.
    Unsatisfiable(Vec<Lit>),
}

pub struct Sat {
    solver: Cadical,
    numbering: Numbering,
    /// Models cover only this many variables.
    visible: Option<usize>,
    clauses: u64,
    buffer: Vec<pindakaas::Lit>,
    deadline: Deadline,
}

impl Sat {
    pub const VERSION: &str = "CaDiCaL 3.0.1";

    pub fn new(deadline: Deadline) -> Self {
        Self::with_options(deadline, &[])
    }

    /// A solver with some of CaDiCaL's options changed, named as on its command line.
    pub fn with_options(deadline: Deadline, options: &[(&str, i32)]) -> Self {
        let mut solver = Cadical::default();
        // In every encoding here most variables are false in a model.
        for &(name, value) in [("phase", 0)].iter().chain(options) {
            solver.set_option(name, value);
        }
        for pair in
            std::env::var("SATOPT").unwrap_or_default().split(',').filter_map(|p| p.split_once('='))
        {
            solver.set_option(pair.0, pair.1.parse().unwrap());
        }
        let numbering = Numbering::default();
        let (visible, buffer) = (None, Vec::new());
        let mut sat = Self { solver, numbering, visible, clauses: 0, buffer, deadline };
        sat.set_deadline(sat.deadline.clone());
        sat
    }

    /// CaDiCaL's option for a user's seed, which it takes up to 2 * 10^9.
    pub fn seed_option(seed: u64) -> (&'static str, i32) {
        ("seed", (seed % 2_000_000_000) as i32)
    }

    pub fn set_deadline(&mut self, deadline: Deadline) {
        self.deadline = deadline.clone();
        self.solver.set_terminate_callback(Some(move || {
            if deadline.passed() { TermSignal::Terminate } else { TermSignal::Continue }
        }));
    }

    /// Leaves the variables that are made from now on out of all models.
    pub fn hide_later_variables(&mut self) {
        self.visible = Some(self.numbering.used);
    }

    /// Makes the solver try `lit` before its negation.
    pub fn prefer(&mut self, lit: Lit) {
        self.solver.phase(to_library(lit));
    }

    pub fn variable_count(&self) -> usize {
        self.numbering.used
    }

    pub fn clause_count(&self) -> u64 {
        self.clauses
    }

    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<Verdict, OutOfTime> {
        self.deadline.check()?;
        let shown = Block::after(0, self.visible.unwrap_or(self.numbering.used));
        match self.solver.solve_assuming(assumptions.iter().map(|&lit| to_library(lit))) {
            SolveResult::Satisfied(values) => {
                let lits = shown.into_iter().flat_map(Block::lits);
                Ok(Verdict::Satisfiable(lits.map(|lit| values.value(to_library(lit))).collect()))
            }
            SolveResult::Unsatisfiable(failed) => Ok(Verdict::Unsatisfiable(
                assumptions.iter().copied().filter(|&lit| failed.fail(to_library(lit))).collect(),
            )),
            SolveResult::Unknown => Err(OutOfTime),
        }
    }
}

impl ClauseSink for Sat {
    fn variables(&mut self, count: usize) -> Emit<Block> {
        let block = self.numbering.take(count)?;
        self.solver.new_var_range(count);
        Ok(block)
    }

    /// The clause is added even when this reports that time is up.
    fn clause(&mut self, lits: &[Lit]) -> Emit {
        self.buffer.clear();
        self.buffer.extend(lits.iter().map(|&lit| to_library(lit)));
        // The only error is the empty clause, which the next `solve` reports.
        let _ = self.solver.add_clause_from_slice(&self.buffer);
        self.clauses += 1;
        if is_checkpoint(self.clauses) {
            self.deadline.check()?;
        }
        Ok(())
    }
}
