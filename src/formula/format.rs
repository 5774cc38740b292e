//! The file formats that models are written in.

use std::fmt;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Format {
    /// Grouped WCNF, in which the largest group cost is minimised
    Gwcnf,
    /// WCNF as in the MaxSAT Evaluation since 2022
    Wcnf,
    /// WCNF with a `p wcnf` line
    WcnfOld,
    /// DIMACS CNF; needs a bound
    Cnf,
    /// The pseudo-Boolean competition's format
    Opb,
    /// OPB in which weighted sums are already clauses, and the objective is a binary number
    OpbClauses,
    /// The CPLEX LP format
    Lp,
    /// CP Optimizer's format
    Cpo,
    /// A sequencing model as JSON, for the CP-SAT adapter
    CpJson,
}

impl Format {
    /// What starts a comment line.
    pub fn comment_mark(self) -> &'static str {
        match self {
            Self::Gwcnf | Self::Wcnf | Self::WcnfOld | Self::Cnf => "c",
            Self::Opb | Self::OpbClauses => "*",
            Self::Lp => "\\",
            Self::Cpo | Self::CpJson => "//",
        }
    }

    /// The file extension, by which some solvers recognise their input.
    pub fn extension(self) -> String {
        match self {
            Self::WcnfOld => Self::Wcnf.to_string(),
            Self::OpbClauses => Self::Opb.to_string(),
            _ => self.to_string(),
        }
    }

    pub fn is_opb(self) -> bool {
        matches!(self, Self::Opb | Self::OpbClauses)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| f.write_str(value.get_name()))
    }
}
