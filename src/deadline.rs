//! When to stop: a point in time, or earlier if someone raises a flag.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The longest limit that is honoured; anything longer is as good as none.
const FOREVER: Duration = Duration::from_secs(100 * 365 * 24 * 3600);

/// A wall-clock limit that any of several flags can cut short. Checking it costs about 30 ns.
#[derive(Clone, Debug)]
pub struct Deadline {
    end: Instant,
    flags: Vec<Arc<AtomicBool>>,
}

impl Deadline {
    pub fn never() -> Self {
        Self::after(FOREVER)
    }

    pub fn after(limit: Duration) -> Self {
        Self::since(Instant::now(), limit)
    }

    pub fn since(start: Instant, limit: Duration) -> Self {
        Self { end: start + limit.min(FOREVER), flags: Vec::new() }
    }

    /// The same deadline, which also passes once `flag` is set.
    pub fn or_when(mut self, flag: Arc<AtomicBool>) -> Self {
        self.flags.push(flag);
        self
    }

    /// The earlier of this deadline and `limit` from now.
    pub fn within(&self, limit: Duration) -> Self {
        Self { end: self.end.min(Self::after(limit).end), flags: self.flags.clone() }
    }

    /// The deadline for a step that may use `fraction` of the remaining time.
    pub fn share(&self, fraction: f64) -> Self {
        self.within(self.remaining().mul_f64(fraction))
    }

    pub fn remaining(&self) -> Duration {
        self.end.saturating_duration_since(Instant::now())
    }

    /// Whether a flag, rather than the clock, asks to stop.
    pub fn interrupted(&self) -> bool {
        self.flags.iter().any(|flag| flag.load(Ordering::Relaxed))
    }

    pub fn passed(&self) -> bool {
        self.interrupted() || Instant::now() >= self.end
    }

    /// For use with `?` in long computations.
    pub fn check(&self) -> Result<(), OutOfTime> {
        if self.passed() { Err(OutOfTime) } else { Ok(()) }
    }
}

/// A computation was abandoned because its [`Deadline`] passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfTime;
