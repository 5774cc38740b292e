//! The best way to share all cities among the salesmen, given each one's tour through each set.

use super::tours;
use crate::deadline::{Deadline, OutOfTime};
use crate::problem::Member;
use crate::problem::{Cost, Problem, Tour, UNLIMITED};

/// How many numbers of tours a state must tell apart: one, unless fewer may go out than there are.
pub fn counts_told_apart(problem: &Problem) -> usize {
    let most = *problem.tour_counts().end();
    let can_bind = problem.most_tours().is_some() && Member::all(problem).len() > most;
    if can_bind { most + 1 } else { 1 }
}

/// The least value of tours that each cost less than `upper`, with such tours. A value starts as
/// the first of `extremes`, grows `with` each tour, and stays below the second.
pub fn best<V: Copy + Ord>(
    problem: &Problem,
    upper: Cost,
    extremes: [V; 2],
    with: impl Fn(V, Cost) -> V,
    deadline: &Deadline,
) -> Result<Option<(V, Vec<Tour>)>, OutOfTime> {
    let [nothing, impossible] = extremes;
    let (sets, counts) = (1 << problem.cities().len(), counts_told_apart(problem));
    // A state is a set and, if it can bind, the most tours that may serve it. One more tour leads
    // this far on.
    let step = if counts > 1 { sets } else { 0 };
    let costs = (0..problem.kinds().len()).map(|kind| tours::costs(problem, kind, upper, deadline));
    let costs: Vec<Vec<Cost>> = costs.collect::<Result<_, _>>()?;
    let is_required = |member: &Member| member.must_go_out(problem);
    // The best that `member` makes of a state, and the set that he takes for it.
    let choose = |before: &[V], member: &Member, state: usize| {
        let mut best = (if is_required(member) { impossible } else { before[state] }, 0);
        let (set, costs) = (state % sets, &costs[member.kind]);
        let mut own = if state >= step { set } else { 0 };
        while own != 0 {
            let others = before[(state - step) ^ own];
            if costs[own] != UNLIMITED && others != impossible {
                best = best.min((with(others, costs[own]), own));
            }
            own = (own - 1) & set;
        }
        best
    };

    let unserved = |state: usize| if state.is_multiple_of(sets) { nothing } else { impossible };
    let mut layer: Vec<V> = (0..counts * sets).map(unserved).collect();
    let mut earlier = Vec::new();
    let mut saturated_kind = None;
    for member in Member::all(problem) {
        if saturated_kind == Some(member.kind) {
            continue;
        }
        let mut next = Vec::with_capacity(layer.len());
        for state in 0..layer.len() {
            if state % 64 == 63 {
                deadline.check()?;
            }
            next.push(choose(&layer, &member, state).0);
        }
        // If one who may idle gains nothing, neither do the later ones of his kind.
        if next == layer && !is_required(&member) {
            saturated_kind = Some(member.kind);
        }
        earlier.push((member, std::mem::replace(&mut layer, next)));
    }

    let mut state = layer.len() - 1;
    let (value, mut found) = (layer[state], Vec::new());
    if value == impossible {
        return Ok(None);
    }
    for (member, before) in earlier.iter().rev() {
        let (_, own) = choose(before, member, state);
        if own != 0 {
            found.push(tours::tour(problem, member.kind, own, deadline)?);
            state = (state - step) ^ own;
        }
    }
    assert!(state.is_multiple_of(sets), "every city is served");
    Ok(Some((value, found)))
}
