//! The cuts that follow from the limits on a tour without any lemma.

use super::growth::{Chain, Measures};
use crate::problem::Cost;
use crate::proof::cuts::cut::Cut;
use crate::proof::cuts::model::Model;
use crate::proof::cuts::params::PARAMS;

/// The most violated cut of each kind in the chain.
pub fn separate(model: &Model, chain: &Chain, longest: Cost) -> impl Iterator<Item = Cut> {
    let worst = |least: f64, violation: &dyn Fn(&Measures) -> f64| {
        let violations = chain.measures.iter().map(violation).enumerate();
        let (index, _) = violations.filter(|it| it.1 > least).max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(chain.set(index))
    };
    let pooled = &model.tables.pooled;
    let counting = worst(PARAMS.least_comb_violation, &|it| {
        2.0 * pooled.tours_to_carry(it.cities, it.load) as f64 - it.crossings
    });
    let length = worst(PARAMS.least_length_violation, &|it| {
        2.0 * (it.inner + it.outer) / longest.max(1) as f64 - it.crossings
    });
    let few_stops = worst(PARAMS.least_comb_violation, &|it| {
        2.0 * it.at_depot - it.crossings - (2 * (it.cities / model.least_stops)) as f64
    });
    let cuts = [
        counting.map(|set| Cut::counting(model, set)),
        length.filter(|_| *model.tours.end() > 1).map(|set| Cut::length(set, longest)),
        few_stops.map(|set| Cut::few_stops(model, set)),
    ];
    cuts.into_iter().flatten()
}
