//! The fixed-point scale between real lengths and the integer costs that all methods work with.

use super::Cost;
use super::metric::ceiling;

/// No arc costs more than this many units, so sums over a million arcs stay far from overflow.
pub const MAX_ARC_COST: f64 = 1e10;
const MAX_DECIMALS: u32 = 15;

/// One cost unit is `10^-decimals` of the instance's unit of length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Precision {
    decimals: u32,
    scale: f64,
    exact: bool,
}

impl Precision {
    pub const INTEGER: Self = Self { decimals: 0, scale: 1.0, exact: true };

    fn new(decimals: u32, exact: bool) -> Self {
        Self { decimals, scale: 10_u64.pow(decimals) as f64, exact }
    }

    /// Keeps nine significant digits of `longest`, the greatest length that can occur.
    pub(super) fn for_unrounded(longest: f64) -> Self {
        Self::new(decimals_that_fit(longest, MAX_ARC_COST / 10.0), false)
    }

    /// The fewest decimals that hold every length exactly, or else as many as fit.
    pub(super) fn for_values(lengths: impl Iterator<Item = f64> + Clone) -> Self {
        let most = decimals_that_fit(lengths.clone().fold(0.0, f64::max), MAX_ARC_COST);
        (0..=most)
            .map(|decimals| Self::new(decimals, true))
            .find(|p| lengths.clone().all(|length| p.length(p.cost(length)) == length))
            .unwrap_or(Self::new(most, false))
    }

    pub fn decimals(self) -> u32 {
        self.decimals
    }

    /// Whether costs are the lengths themselves, scaled, rather than approximations.
    pub fn is_exact(self) -> bool {
        self.exact
    }

    /// Inexact lengths are rounded up, because that preserves the triangle inequality.
    #[inline]
    pub fn cost(self, length: f64) -> Cost {
        let scaled = length * self.scale;
        (if self.exact { scaled + 0.5 } else { ceiling(scaled) }) as Cost
    }

    pub fn length(self, cost: Cost) -> f64 {
        cost as f64 / self.scale
    }

    /// The greatest cost whose length is at most `limit`.
    pub fn cost_at_most(self, limit: f64) -> Cost {
        let nearest = (limit * self.scale).round() as Cost;
        if self.length(nearest) > limit { nearest - 1 } else { nearest }
    }
}

fn decimals_that_fit(longest: f64, most_units: f64) -> u32 {
    let fits = |&decimals: &u32| longest * 10_u64.pow(decimals) as f64 <= most_units;
    (0..=MAX_DECIMALS).rev().find(fits).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn written_decimals_are_kept_exactly() {
        let precision = Precision::for_values([4.35, 0.1, 7.0].into_iter());
        assert_eq!((precision.decimals(), precision.is_exact()), (2, true));
        assert_eq!(precision.cost(4.35), 435);
        assert_eq!([4.35, 4.349].map(|limit| precision.cost_at_most(limit)), [435, 434]);
    }

    #[test]
    fn tiny_and_endless_decimals_keep_their_significant_digits() {
        assert_eq!(Precision::for_unrounded(85.6).decimals(), 7);
        assert_eq!(Precision::for_unrounded(0.000_02).decimals(), 13);
        assert!(!Precision::for_values([1.0 / 3.0].into_iter()).is_exact());
    }
}
