//! The same problem at another [precision](super::precision).

use super::instance::diameter;
use super::precision::{MAX_ARC_COST, MAX_DECIMALS, decimals_that_fit, units};
use super::{Distances, Precision, Problem, Resolution};

impl Problem {
    /// How many decimals the precision can gain, given a solution of this `value`.
    pub(crate) fn spare_decimals(&self, value: f64) -> u32 {
        if self.precision.is_exact() || value == 0.0 {
            return 0;
        }
        let longest = if self.instance.points().is_some() { self.longest_arc(None) } else { value };
        decimals_that_fit(longest, MAX_ARC_COST).saturating_sub(self.precision.decimals())
    }

    /// A solution of a smaller value shows that the precision wastes digits.
    pub(crate) fn too_coarse_below(&self) -> f64 {
        match self.instance.points() {
            _ if self.precision.is_exact() || self.precision.decimals() == MAX_DECIMALS => 0.0,
            // Points have one decimal to spare by design, which is rarely worth a new start.
            Some(_) if self.spare_decimals(f64::MAX) <= 1 => 0.0,
            Some(_) => f64::INFINITY,
            None => MAX_ARC_COST / units(self.precision.decimals() + 1) * (1.0 - 1e-9),
        }
    }

    /// The problem at the finest precision that keeps every solution of at most this `value`.
    pub(crate) fn refined(&self, value: f64) -> Self {
        /// A sum of lengths may fall short of its greatest term in the last bit.
        const MARGIN: f64 = 1.0 + 4.0 * f64::EPSILON;
        let precision = match &self.instance.nodes().distances {
            Distances::Matrix(entries) => {
                Precision::for_values(entries.iter().copied(), Some(value * MARGIN))
            }
            Distances::Points { .. } => {
                let decimals = self.precision.decimals() + self.spare_decimals(value);
                Precision::rounding(Resolution { decimals, longest_arc: None })
            }
        };
        Self { precision, ..self.clone() }
    }

    /// The resolution that a stored file must state, unless it is the instance's own.
    pub(crate) fn refined_resolution(&self) -> Option<Resolution> {
        (self.precision != self.instance.own_precision()).then(|| self.precision.resolution())
    }

    /// The problem at the `resolution` that a file states, if its costs then stay in range.
    pub(crate) fn with_resolution(&self, resolution: Resolution) -> Option<Self> {
        let own = self.instance.own_precision();
        let fits = || {
            resolution.decimals <= MAX_DECIMALS
                && resolution.longest_arc.is_none_or(|longest| longest >= 0.0)
                && self.longest_arc(resolution.longest_arc) * units(resolution.decimals)
                    <= MAX_ARC_COST
        };
        let precision = match &self.instance.nodes().distances {
            _ if resolution == own.resolution() => own,
            Distances::Matrix(entries) if fits() => {
                Precision::of(resolution, entries.iter().copied())
            }
            Distances::Points { .. }
                if !own.is_exact() && resolution.longest_arc.is_none() && fits() =>
            {
                Precision::rounding(resolution)
            }
            _ => return None,
        };
        Some(Self { precision, ..self.clone() })
    }

    /// No arc is longer, apart from those beyond `limit`.
    fn longest_arc(&self, limit: Option<f64>) -> f64 {
        match &self.instance.nodes().distances {
            Distances::Points { metric, points } => diameter(*metric, points),
            Distances::Matrix(entries) => {
                let kept = entries.iter().filter(|&&entry| entry <= limit.unwrap_or(f64::MAX));
                kept.copied().fold(0.0, f64::max)
            }
        }
    }
}
