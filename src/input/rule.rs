//! Replacing a file's distance rule with the user's.

use super::degrees;
use super::options::DistanceRule;
use crate::problem::{Distances, Metric};

pub fn apply(rule: DistanceRule, distances: &mut Distances) -> Result<(), String> {
    match (distances, rule) {
        (Distances::Matrix(_), DistanceRule::Tsplib | DistanceRule::Exact) => {}
        (Distances::Matrix(entries), DistanceRule::Rounded) => {
            for entry in entries {
                *entry = entry.round();
            }
        }
        (Distances::Matrix(_), DistanceRule::Haversine) => {
            let cause = "the option `distance = haversine` needs coordinates, but this is a matrix";
            return Err(cause.into());
        }
        (Distances::Points { metric: Metric::Haversine, .. }, DistanceRule::Tsplib) => {
            let cause = "TSPLIB has no rule for decimal degrees; leave out the option `distance`";
            return Err(cause.into());
        }
        (Distances::Points { metric, .. }, DistanceRule::Tsplib) if metric.is_integral() => {}
        (Distances::Points { metric, .. }, DistanceRule::Tsplib | DistanceRule::Rounded) => {
            *metric = Metric::Rounded;
        }
        (Distances::Points { metric, .. }, DistanceRule::Exact) => *metric = Metric::Exact,
        (Distances::Points { metric, points }, DistanceRule::Haversine) => {
            for point in points {
                let [latitude, longitude] = metric.degrees(*point).unwrap_or([point[0], point[1]]);
                *point = [latitude, longitude, 0.0];
                degrees::check(*point)?;
            }
            *metric = Metric::Haversine;
        }
    }
    Ok(())
}
