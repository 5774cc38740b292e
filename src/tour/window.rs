//! 2-opt between places that are close on a route. It needs no neighbour lists, so it can improve a
//! tour along a space-filling curve when there is no time to make them.

use crate::deadline::Deadline;
use crate::problem::{Cost, Costs};

/// The first window takes out the curve's small kinks, which are most of its excess.
const FIRST_WIDTH: usize = 6;
/// The pairs of arcs that are tried between two looks at the clock.
const WORK_PER_LOOK: usize = 1 << 16;

/// Reverses stretches of `routes` that make them shorter, with windows of growing width, until the
/// deadline or until the window covers every route. Each route keeps its first and its last city.
/// The costs between cities must be symmetric.
pub fn untangle(costs: &impl Costs, routes: &mut [&mut [usize]], deadline: &Deadline) {
    let longest = routes.iter().map(|route| route.len()).max().unwrap_or(0);
    let (mut width, mut work) = (FIRST_WIDTH, 0);
    while width < 2 * longest {
        for route in routes.iter_mut() {
            let mut legs: Vec<Cost> = route.windows(2).map(|it| costs.cost(it[0], it[1])).collect();
            for a in 0..legs.len() {
                work += width;
                if work >= WORK_PER_LOOK && deadline.passed() {
                    return;
                }
                work %= WORK_PER_LOOK;
                for b in a + 2..legs.len().min(a + width) {
                    let first = costs.cost(route[a], route[b]);
                    if first >= legs[a] + legs[b] {
                        continue;
                    }
                    let second = costs.cost(route[a + 1], route[b + 1]);
                    if first + second < legs[a] + legs[b] {
                        route[a + 1..=b].reverse();
                        legs[a + 1..b].reverse();
                        (legs[a], legs[b]) = (first, second);
                    }
                }
            }
        }
        width *= 2;
    }
}

#[test]
fn a_line_with_reversed_stretches_comes_out_straight() {
    use crate::problem::{Instance, Problem, Rules, Salesmen};
    let points: Vec<[f64; 2]> = (0..=40).map(|x| [x.into(), 0.0]).collect();
    let problem =
        Problem::new(Instance::from_points(&points).unwrap(), Rules::new(Salesmen::Exactly(1)));
    let mut route: Vec<usize> = (1..=40).collect();
    route[2..5].reverse();
    route[10..35].reverse();
    untangle(&problem.unwrap(), &mut [&mut route], &Deadline::never());
    assert!(route.into_iter().eq(1..=40));
}
