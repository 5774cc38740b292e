//! The strategies by name.

/// How the built-in MaxSAT solver looks for better models.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Strategy {
    /// Ask for any better model, again and again, as Zha et al. do
    #[default]
    Linear,
    /// Search the neighbourhoods of a model, and turn to `linear` when that stalls
    Lns,
}

impl Strategy {
    /// All of them.
    pub const ALL: &[Self] = &[Self::Linear, Self::Lns];

    /// What files and the command line call it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Linear => "linear",
            Self::Lns => "lns",
        }
    }
}

crate::named::by_name!(Strategy, "strategy");
