//! Balanced routes and optimality proofs for the multiple travelling salesman problem.
//!
//! Several salesmen leave one depot and visit every city once. Either the longest tour or the
//! total length is minimised.
//!
//! ```
//! use mtsp::{Instance, Options, Problem, Rules, Salesmen, Status};
//!
//! let depot_and_cities = [[0.0, 0.0], [3.0, 0.0], [3.0, 4.0], [-3.0, 0.0], [-3.0, -4.0]];
//! let instance = Instance::from_points(&depot_and_cities)?;
//! let problem = Problem::new(instance, Rules::new(Salesmen::Exactly(2)))?;
//!
//! let outcome = mtsp::solve(&problem, &Options::default())?;
//! assert_eq!(outcome.status, Status::Optimal);
//! assert_eq!(outcome.solution.unwrap().lengths(), [12.0, 12.0]);
//! # Ok::<(), mtsp::Error>(())
//! ```
//!
//! [`read_instance`] reads tables of places, distance matrices, maps and benchmark files.

// A module imports only from those above it.
mod deadline;

mod error;

mod file;

mod stored;

mod problem;

mod input;

mod formula;

mod maxsat;

mod external;

mod graph;

mod tour;

mod encoding;

mod search;

mod certificate;

mod proof;

mod method;

mod output;

mod experiment;

#[doc(hidden)]
pub mod cli;

#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzz;

pub use error::{Error, Result};
pub use input::{
    Decimal, DistanceRule, InputFormat, InstanceFile, ReadOptions, read_instance,
    read_instance_from,
};
pub use method::{Options, Outcome, Status, solve};
pub use problem::{Instance, Objective, Problem, Rules, Salesmen, Solution};
