//! A plot's axis, with ticks at round numbers whatever its scale and span.

use std::ops::Range;

use itertools::{Itertools, iproduct};
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

const MOST_TICKS: usize = 10;
const FEWEST_TICKS: usize = 4;
const ROUND: [f64; 3] = [1.0, 2.0, 5.0];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    Linear,
    /// Linear, with ticks at whole numbers.
    Count,
    /// For positive values.
    Logarithmic,
}

pub struct Axis {
    scale: Scale,
    low: f64,
    high: f64,
}

impl Axis {
    /// An axis that holds the values with a margin, even if they are all the same.
    pub fn around(values: impl Iterator<Item = f64>, scale: Scale) -> Self {
        let (low, high) = values.minmax().into_option().unwrap_or((1.0, 1.0));
        match scale {
            Scale::Linear | Scale::Count => {
                let least = if scale == Scale::Count { 0.2 } else { 0.0045 };
                let margin = ((high - low) * 0.04).max(least);
                Self { scale, low: low - margin, high: high + margin }
            }
            Scale::Logarithmic => {
                let margin = (high / low).powf(0.04).max(1.0045);
                let [low, high] = [low / margin, high * margin].map(|end| end.clamp(1e-150, 1e150));
                Self { scale, low, high }
            }
        }
    }

    fn ticks(&self) -> Vec<f64> {
        let of_decades = match self.scale {
            Scale::Linear | Scale::Count => Vec::new(),
            Scale::Logarithmic => self.ticks_by_decade(),
        };
        if of_decades.len() >= FEWEST_TICKS { of_decades } else { self.even_ticks() }
    }

    fn ticks_by_decade(&self) -> Vec<f64> {
        let decades = self.low.log10().floor() as i32..=self.high.log10().floor() as i32;
        let ticks = |digits: &[f64]| {
            iproduct!(decades.clone(), digits)
                .map(|(decade, digit)| digit * 10_f64.powi(decade))
                .filter(|tick| self.range().contains(tick))
                .collect_vec()
        };
        Some(ticks(&ROUND)).filter(|all| all.len() <= MOST_TICKS).unwrap_or_else(|| ticks(&[1.0]))
    }

    fn even_ticks(&self) -> Vec<f64> {
        let least = (self.high - self.low) / MOST_TICKS as f64;
        let least = if self.scale == Scale::Count { least.max(1.0) } else { least };
        let decade = 10_f64.powf(least.log10().floor());
        let steps = ROUND.iter().map(|digit| digit * decade);
        let step = steps.filter(|&step| step >= least).fold(10.0 * decade, f64::min);
        let multiples = (self.low / step).ceil() as i64..=(self.high / step).floor() as i64;
        multiples.map(|multiple| multiple as f64 * step).collect()
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, &value: &f64, (first, last): (i32, i32)) -> i32 {
        let share = match self.scale {
            Scale::Linear | Scale::Count => (value - self.low) / (self.high - self.low),
            Scale::Logarithmic => (value / self.low).log(self.high / self.low),
        };
        first + (share.clamp(0.0, 1.0) * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks()
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Axis {
    fn format(&value: &f64) -> String {
        // Six digits are more than a tick has, and fewer than its rounding error needs.
        let value = format!("{value:.5e}").parse().unwrap_or(value);
        if value < 1e6 { format!("{value}") } else { format!("{value:e}") }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_distinct() {
        for (values, scale, expected) in [
            ([1.0, 4.0], Scale::Count, "1 2 3 4"),
            ([3.0, 3.0], Scale::Count, "3"),
            ([0.0, 1.0], Scale::Linear, "0 0.2 0.4 0.6 0.8 1"),
            ([1.0, 128.0], Scale::Count, "0 20 40 60 80 100 120"),
            ([0.003, 0.3], Scale::Logarithmic, "0.005 0.01 0.02 0.05 0.1 0.2"),
            ([5e3, 3e8], Scale::Logarithmic, "10000 100000 1e6 1e7 1e8"),
            ([14.0, 16.0], Scale::Logarithmic, "14 14.5 15 15.5 16"),
            ([1.0, 1.0], Scale::Logarithmic, "0.996 0.997 0.998 0.999 1 1.001 1.002 1.003 1.004"),
        ] {
            let ticks = Axis::around(values.into_iter(), scale).ticks();
            assert_eq!(ticks.iter().map(Axis::format).join(" "), expected);
        }
    }

    #[test]
    fn values_beyond_a_logarithmic_axis_lie_at_its_ends() {
        let axis = Axis::around([0.0, f64::MAX].into_iter(), Scale::Logarithmic);
        assert_eq!([0.0, f64::MAX].map(|value| axis.map(&value, (400, 10))), [400, 10]);
        assert!(axis.ticks().iter().all(|tick| tick.is_normal()));
    }
}
