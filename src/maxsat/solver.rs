//! The linear search from above.

use crate::deadline::Deadline;
use crate::formula::pb::{BoundedSum, PbEncoding};
use crate::formula::{
    Block, ClauseSink, Emit, Exclusions, Lit, Model, PbSink, Sat, Sink, SoftClauses, Verdict,
    Weight,
};

/// How a search that ran to its end came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    /// The last model reported is optimal.
    Optimum,
    /// The hard clauses have no model.
    Unsatisfiable,
}

/// Takes a formula as a [`Sink`], then [solves](Self::minimise) it.
pub struct Solver {
    sat: Sat,
    soft: SoftClauses,
    exclusions: Exclusions,
    encoding: PbEncoding,
}

impl Solver {
    pub fn new(encoding: PbEncoding, seed: u64, deadline: Deadline) -> Self {
        // Most of the time goes to the last calls, which are unsatisfiable or nearly so.
        let sat = Sat::with_options(deadline, &[Sat::seed_option(seed), ("stabilize", 0)]);
        Self { sat, soft: SoftClauses::default(), exclusions: Exclusions::default(), encoding }
    }

    /// Reports ever better models with their costs, until it has a proof or is halted.
    ///
    /// The first model obeys `first_model` if any does; later ones are free.
    pub fn minimise(
        &mut self,
        first_model: &[Lit],
        mut report: impl FnMut(Weight, &Model),
    ) -> Emit<Proof> {
        self.sat.hide_later_variables();
        let mut verdict = self.sat.solve(first_model)?;
        if matches!(&verdict, Verdict::Unsatisfiable(blamed) if !blamed.is_empty()) {
            verdict = self.sat.solve(&[])?;
        }
        let (mut sums, mut best) = (None, None);
        while let Verdict::Satisfiable(model) = verdict {
            // From the clauses, not their blocking literals, which may be true without need.
            let cost = self.soft.cost(|lit| model.holds(lit));
            assert!(best.is_none_or(|best| cost < best), "a model breaks the bound on its cost");
            best = Some(cost);
            report(cost, &model);
            let Some(bound) = cost.checked_sub(1) else { break };
            let sums = match &mut sums {
                Some(sums) => sums,
                unbuilt => unbuilt.insert(self.group_sums()?),
            };
            for sum in sums {
                sum.tighten(&mut self.sat, bound)?;
            }
            verdict = self.sat.solve(&[])?;
        }
        Ok(if best.is_some() { Proof::Optimum } else { Proof::Unsatisfiable })
    }

    fn group_sums(&mut self) -> Emit<Vec<BoundedSum>> {
        let sums = self.soft.relax(&mut self.sat, &std::mem::take(&mut self.exclusions))?;
        Ok(sums.into_iter().map(|choices| BoundedSum::new(self.encoding, choices)).collect())
    }
}

impl ClauseSink for Solver {
    fn variables(&mut self, count: usize) -> Emit<Block> {
        self.sat.variables(count)
    }

    fn clause(&mut self, lits: &[Lit]) -> Emit {
        if self.encoding.uses_exclusions() {
            self.exclusions.observe(lits);
        }
        self.sat.clause(lits)
    }
}

impl PbSink for Solver {}

impl Sink for Solver {
    fn soft(&mut self, group: usize, weight: Weight, lits: &[Lit]) -> Emit {
        self.soft.add(group, weight, lits);
        Ok(())
    }
}
