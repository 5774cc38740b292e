//! How much more time branch and cut deserves.

use std::time::Duration;

use super::params::PARAMS;
use crate::proof::worker::LEAST_WEIGHT;

/// Its own gap after each turn, with the time that it had had by then.
#[derive(Default)]
pub struct Prospects(Vec<(Duration, f64)>);

impl Prospects {
    pub fn record(&mut self, spent: Duration, gap: f64) {
        self.0.push((spent, gap));
    }

    /// The greater of two claims: that a proof is in sight, since branching closes a gap of an arc
    /// or two however many `cities` there are; and that the gap is still shrinking.
    pub fn weight(&self, gap: f64, cities: usize) -> f64 {
        let in_sight =
            (PARAMS.hopeful_arcs / (gap * cities as f64).max(1e-9)).powi(3).min(PARAMS.most_weight);
        let shrinking = self.0.last().and_then(|&(spent, last)| {
            let &(_, earlier) = self.0.iter().rfind(|(then, _)| *then <= spent / 3)?;
            Some(1.0 - last / earlier.max(1e-9))
        });
        in_sight.max(shrinking.unwrap_or(1.0)).max(LEAST_WEIGHT)
    }
}
