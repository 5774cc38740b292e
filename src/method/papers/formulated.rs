//! The methods that consist of a published formulation and a solver: `maxsat`, `mip` and `cp`.

use super::delegate::Delegation;
use crate::encoding::{self, Task};
use crate::error::{Error, Result};
use crate::external::Solver;
use crate::formula::Format;
use crate::method::{Method, Options, Run};
use crate::problem::{Objective, Problem};

/// Zha et al.: a CNF encoding, and a MaxSAT, pseudo-Boolean or SAT solver.
pub const MAXSAT: Formulated = Formulated {
    name: "maxsat",
    settings: &["encoding", "solver", "initial", "memory-limit", "size-limit", "heuristic", "pb"],
    format: Format::Gwcnf,
    solver: "mtsp",
    // The only one whose size is cubic.
    encoding: |_| "relative",
};

/// The integer programs of Zha et al., of Nguyen, and of Kara and Bektas.
pub const MIP: Formulated = Formulated {
    name: "mip",
    settings: SOLVER_SETTINGS,
    format: Format::Lp,
    solver: "highs",
    encoding: |problem| match problem.objective() {
        Objective::MinMax => "three-index",
        Objective::MinSum if problem.has_stop_limits() => "kara-bektas",
        Objective::MinSum => "mtz",
    },
};

/// Vali and Salimifard's constraint program.
pub const CP: Formulated = Formulated {
    name: "cp",
    settings: SOLVER_SETTINGS,
    format: Format::Cpo,
    solver: "cp-sat",
    encoding: |_| "intervals",
};

const SOLVER_SETTINGS: &[&str] = &["encoding", "solver", "initial", "memory-limit", "size-limit"];

pub struct Formulated {
    name: &'static str,
    settings: &'static [&'static str],
    /// The method's encodings are those that can be written in this format.
    format: Format,
    solver: &'static str,
    encoding: fn(&Problem) -> &'static str,
}

impl Formulated {
    fn task<'a>(&self, problem: &'a Problem, options: &Options) -> Result<Task<'a>> {
        let name = options.encoding.as_deref().unwrap_or((self.encoding)(problem));
        let encoding = encoding::named(name)?;
        if !encoding.formats().contains(&self.format) {
            return Err(Error::usage(format_args!(
                "`{name}` is not an encoding for `{}`",
                self.name
            )));
        }
        encoding.of(problem)
    }
}

impl Method for Formulated {
    fn name(&self) -> &'static str {
        self.name
    }

    fn settings(&self) -> &'static [&'static str] {
        self.settings
    }

    fn check(&self, problem: &Problem, options: &Options) -> Result<()> {
        self.task(problem, options).map(drop)
    }

    fn leaves_bounds_to_others(&self) -> bool {
        true
    }

    fn run(&self, run: &Run) -> Result<()> {
        let solver = Solver::load(run.options.solver.as_deref().unwrap_or(self.solver))?;
        let task = self.task(run.problem, run.options)?;
        Delegation { run, task, reduced: false, credit: self.name }.to(solver)
    }
}
