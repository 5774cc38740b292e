//! Hands an encoded problem to a solver in a subprocess, and posts what comes back.

use std::time::Instant;

use crate::encoding::{Destination, Export, Task};
use crate::error::{Error, Result};
use crate::external::{Call, Capability, Claim, Locations, Session, Solver, Termination, memory};
use crate::formula::{ByteSize, Format, Lit};
use crate::method::outcome::Ending;
use crate::method::run::Run;
use crate::problem::Cost;
use crate::proof::Blackboard;

pub(super) struct Delegation<'a> {
    pub run: &'a Run<'a>,
    pub task: Task<'a>,
    /// Whether the task's problem lacks arcs that the run's has, so that it proves nothing.
    pub reduced: bool,
    /// The literals to ask for in a first model.
    pub wishes: Vec<Lit>,
    /// Who is credited with the tours.
    pub credit: &'a str,
}

impl Delegation<'_> {
    pub fn to(&self, solver: Solver) -> Result<()> {
        let Run { options, board, deadline, .. } = self.run;
        self.export(solver.input(), None).check()?;
        if let Some((field, _)) =
            self.own_settings().next().filter(|_| !solver.supports(Capability::PbEncoding))
        {
            return Err(Error::usage(format_args!(
                "the option `{field}` only applies to the solver `mtsp`"
            )));
        }
        board.record(|statistics| {
            statistics.encoding = Some(self.task.name().to_owned());
            statistics.solver = Some(solver.name.clone());
        });
        let mut session = Session::open(solver, Locations::new(&options.program), deadline)?;
        board.record(|statistics| statistics.solver_version = Some(session.version.clone()));

        let mut bound = (options.initial.is_some() && board.has_solution() && !self.reduced)
            .then(|| board.upper() - 1);
        while let Some(cost) = self.call(&mut session, self.task.bound_with_limit(bound))? {
            bound = Some(cost - 1);
        }
        Ok(())
    }

    /// The options that only the built-in solver takes, with their values.
    fn own_settings(&self) -> impl Iterator<Item = (&str, &str)> {
        let options = self.run.options;
        let pb = options.pb.map(|pb| ("pb", pb.name()));
        pb.into_iter().chain(options.strategy.map(|strategy| ("strategy", strategy.name())))
    }

    fn export(&self, format: Format, bound: Option<Cost>) -> Export<'_> {
        let options = self.run.options;
        Export {
            task: self.task,
            format,
            bound,
            balanced: options.heuristic,
            wishes: &self.wishes,
            reduced: self.reduced,
            size_limit: options
                .size_limit
                .map_or(Export::DEFAULT_SIZE_LIMIT, |bytes| ByteSize(bytes as f64)),
            deadline: &self.run.deadline,
        }
    }

    /// Calls the solver once. Returns the cost of its best model if another call, for a better one,
    /// is the way to a proof: a SAT solver cannot optimise, and a MIP solver only to a tolerance.
    fn call(&self, session: &mut Session, bound: Option<Cost>) -> Result<Option<Cost>> {
        let Run { options, board, deadline, .. } = self.run;
        if bound.is_some_and(|bound| bound < 0) {
            return Ok(None);
        }
        let started = Instant::now();
        let counted = |size| board.record(|statistics| statistics.size = Some(size));
        let written = self
            .export(session.solver.input(), bound)
            .write(Destination::File(&session.input()), counted)?;
        board.record(|statistics| statistics.encode_seconds += started.elapsed().as_secs_f64());
        let Some(size) = written else { return Ok(None) };

        let arguments: Vec<String> =
            self.own_settings().map(|(field, value)| format!("--{field}={value}")).collect();
        let call = Call {
            deadline,
            memory: options.memory_limit.or_else(memory::default_limit),
            seed: options.seed,
            threads: options.thread_count(),
            variables: size.variables as usize,
            arguments: &arguments,
        };
        let name = session.solver.name.clone();
        let mut best: Option<Cost> = None;
        let solved = session.solve(&call, |assignment| {
            let solution = self.task.decode(&assignment, &name)?;
            self.task.check_bound(&solution, bound, &name)?;
            best = Some(best.unwrap_or(Cost::MAX).min(solution.cost()));
            board.offer(solution.again(self.run.problem)?, self.credit);
            Ok(())
        });
        board.record(|statistics| statistics.solver_memory = session.peak_memory);
        let (answer, termination) = solved?;
        board.record(|statistics| match termination {
            Termination::MemoryOut => statistics.ending = Ending::MemoryOut,
            Termination::TimeOut => statistics.ending = Ending::TimeOut,
            // Short of a verdict, a solver that was told the time limit stopped because of it.
            Termination::Finished if session.solver.takes("seconds") && !answer.is_proof() => {
                statistics.ending = Ending::TimeOut;
            }
            Termination::Finished => {}
        });
        if termination == Termination::Finished
            && answer.promises_a_model()
            && best.is_none()
            && !deadline.passed()
        {
            return Err(Error::Garbled(format!("{name} claimed a solution, but printed none")));
        }
        let proven = self.task.proven_bound(&answer, best, bound, self.task.scale(bound), &name)?;
        if !self.reduced {
            board.raise(proven, &name);
        }
        let ask_again = |&cost: &Cost| match session.solver.input() {
            Format::Cnf => termination == Termination::Finished,
            // Without progress, the same question would be asked for ever.
            Format::Lp if bound.is_some_and(|bound| cost > bound) => false,
            Format::Lp => answer.claim == Some(Claim::Optimal) && proven < cost,
            _ => false,
        };
        Ok(best.filter(ask_again))
    }
}
