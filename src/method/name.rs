//! The methods by name.

/// A way to solve a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The search and the provers side by side.
    Auto,
    /// Simulated annealing.
    Search,
    /// A SAT solver shares out the cities, and learns which cannot share a salesman.
    Partition,
    /// Branch and cut on an embedded LP solver.
    Cuts,
    /// Zha et al.: a CNF encoding, and a MaxSAT, pseudo-Boolean or SAT solver.
    MaxSat,
    /// Lima et al.: savings, improved by a solver on a reduced graph.
    PostImprove,
    /// An integer program, and a MIP solver.
    Mip,
    /// Vali and Salimifard's constraint program, and a CP solver.
    Cp,
    /// Husban's branch and bound.
    Savings,
}

impl Method {
    /// All of them.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Search,
        Self::Partition,
        Self::Cuts,
        Self::MaxSat,
        Self::PostImprove,
        Self::Mip,
        Self::Cp,
        Self::Savings,
    ];

    /// What files and the command line call it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Search => "search",
            Self::Partition => "partition",
            Self::Cuts => "cuts",
            Self::MaxSat => "maxsat",
            Self::PostImprove => "post-improve",
            Self::Mip => "mip",
            Self::Cp => "cp",
            Self::Savings => "savings",
        }
    }
}

crate::named::by_name!(Method, "method");
