//! The tuning of the rounds. Efforts are in steps per city, and heats in typical arc costs.

pub struct Efforts {
    /// Enough to take the obvious faults out of tours that were built or decoded.
    pub tidying: u64,
    /// With less than this in all, one long round beats a race.
    pub worth_a_race: u64,
    /// The most that a race leaves for its last round.
    pub last_round: u64,
    /// After this much without an improvement, the search halves its claim on time.
    pub patience: f64,
    /// After this much without an improvement, a search that only prepares a proof ends.
    pub warming: u64,
    /// For shortening the other tours' total; little, so that easy runs stay quick.
    pub finish: u64,
    /// For all the rounds that even them out. More hardly changes the longest few.
    pub evening: u64,
    /// For tours that the search has neglected beside a far stop's, and the fewest steps for those.
    pub beside_far_stops: u64,
    pub least_steps: u64,
}

pub const EFFORTS: Efforts = Efforts {
    tidying: 25,
    worth_a_race: 3000,
    last_round: 2000,
    patience: 10_000.0,
    warming: 1500,
    finish: 50,
    evening: 12,
    beside_far_stops: 100,
    least_steps: 5000,
};

pub struct Heats {
    /// Changes only details.
    pub cool: f64,
    /// Loosens the routes, but keeps their overall shape.
    pub warm: f64,
    /// Lets the borders between new routes move.
    pub fresh: f64,
    /// Forgets the start, which only a long round can make up for.
    pub hottest: f64,
}

pub const HEATS: Heats = Heats { cool: 0.15, warm: 0.8, fresh: 2.0, hottest: 5.0 };
