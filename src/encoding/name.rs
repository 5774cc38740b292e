//! The encodings by name.

/// A way to state a problem to a solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// Zha et al.: MTZ inequalities as totalizers.
    Arithmetic,
    /// Zha et al.: each arc hands a potential to the next.
    Guide,
    /// Zha et al.: no city is entered after it is left.
    Acyclic,
    /// Zha et al.: transitive reachability.
    Relative,
    /// Lima et al.: precedence for each salesman.
    Lima,
    /// An integer program with arc variables for each salesman.
    ThreeIndex,
    /// Nguyen's integer program.
    Mtz,
    /// Kara and Bektas's integer program, with stop limits.
    KaraBektas,
    /// Vali and Salimifard's constraint program.
    Intervals,
    /// The clauses that the partition method learns in deciding a bound.
    Partition,
    /// Successors, salesman labels and binary counters, for every rule of a fleet.
    Compact,
}

impl Encoding {
    /// All of them.
    pub const ALL: &[Self] = &[
        Self::Arithmetic,
        Self::Guide,
        Self::Acyclic,
        Self::Relative,
        Self::Compact,
        Self::Lima,
        Self::ThreeIndex,
        Self::Mtz,
        Self::KaraBektas,
        Self::Intervals,
        Self::Partition,
    ];

    /// What files and the command line call it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Arithmetic => "arithmetic",
            Self::Guide => "guide",
            Self::Acyclic => "acyclic",
            Self::Relative => "relative",
            Self::Compact => "compact",
            Self::Lima => "lima",
            Self::ThreeIndex => "three-index",
            Self::Mtz => "mtz",
            Self::KaraBektas => "kara-bektas",
            Self::Intervals => "intervals",
            Self::Partition => "partition",
        }
    }
}

crate::named::by_name!(Encoding, "encoding");
