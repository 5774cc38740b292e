//! What ties a stored proof to its problem.

use itertools::Itertools;
use sha2::{Digest, Sha256};

use crate::problem::Problem;

/// SHA-256 of all that the costs and limits follow from. For points it takes linear time.
pub fn digest(problem: &Problem) -> String {
    let mut hash = Sha256::new();
    match problem.points(0..problem.vertex_count()) {
        None => add_costs(&mut hash, problem),
        Some((metric, points)) => {
            hash.update(serde_json::json!(metric).to_string());
            points.as_flattened().iter().for_each(|number| hash.update(number.to_le_bytes()));
            // These show the ends, the service times and the unit.
            for (kind, city) in problem.kinds().iter().cartesian_product(problem.cities()) {
                hash.update(problem.cost(city, kind.depot).to_le_bytes());
            }
        }
    }
    add_limits(&mut hash, problem);
    (0..problem.kinds().len()).for_each(|kind| hash.update(problem.max_length(kind).to_le_bytes()));
    hexadecimal(hash)
}

/// That of versions 1 and 2, which looks at every arc.
pub fn former_digest(problem: &Problem) -> String {
    let mut hash = Sha256::new();
    add_costs(&mut hash, problem);
    if !problem.is_plain() {
        add_limits(&mut hash, problem);
    }
    hexadecimal(hash)
}

fn add_costs(hash: &mut Sha256, problem: &Problem) {
    let vertices = 0..problem.vertex_count();
    for (from, to) in vertices.clone().cartesian_product(vertices) {
        hash.update(problem.cost(from, to).to_le_bytes());
    }
}

fn add_limits(hash: &mut Sha256, problem: &Problem) {
    let demands = problem.cities().map(|city| problem.demand(city));
    let limits = problem.kinds().iter().flat_map(|kind| {
        let counts = [kind.count.start(), kind.count.end(), kind.stops.start(), kind.stops.end()];
        counts.map(|&count| count as i64).into_iter().chain([kind.max_cost, kind.capacity])
    });
    demands.chain(limits).for_each(|number| hash.update(number.to_le_bytes()));
}

fn hexadecimal(hash: Sha256) -> String {
    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}
