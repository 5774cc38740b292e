//! The lower bounds that need no search, posted to the board.

use super::Run;
use crate::deadline::Deadline;
use crate::problem::{Bound, Cost, Costs, MISSING, Objective};
use crate::proof::bounds;
use crate::search::Search;

/// No tour, and so no total, is shorter than the round trip to the farthest city.
pub fn post_round_trip(run: &Run, deadline: &Deadline) {
    match bounds::round_trip(run.problem, deadline) {
        (city, MISSING..) => {
            let city = run.problem.instance().label(city);
            run.board.refute(
                format!("no way leads from the depot to city {city} and back"),
                "round-trip",
            );
        }
        (city, cost) => {
            let exact = Bound { cost, length: run.problem.unrounded_round_trip(city) };
            run.board.raise_to(Bound::of(run.problem, cost).and(exact), "round-trip")
        }
    }
}

/// Posts the forest bound on the total, which all tours share under min-max, and returns it.
pub fn post_total(run: &Run, search: &Search, deadline: &Deadline) -> Cost {
    let problem = run.problem;
    let known = search.split(None).iter().map(|route| problem.route_cost(route)).sum::<Cost>();
    let target = run.board.best().map_or(known, |best| best.rank().1.min(known));
    let bound = share_of_total(run, bounds::total(problem, &search.neighbours, target, deadline));
    run.board.raise(bound, "forest");
    bound
}

/// The bound on the objective that a bound on the total gives.
pub fn share_of_total(run: &Run, total: Cost) -> Cost {
    match run.problem.objective() {
        Objective::MinMax if total < Cost::MAX => {
            (total.max(0) as u64).div_ceil(*run.problem.tour_counts().end() as u64) as Cost
        }
        _ => total,
    }
}
