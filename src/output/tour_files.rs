//! Tours as CSV, as a TSPLIB tour file, and as a VRPLIB solution.

use itertools::Itertools;

use super::{inert, walk};
use crate::error::printable;
use crate::problem::{DEPOT, Id, Problem, Solution};

/// One row for each stop, the depot included, with the distance travelled so far.
pub fn csv(problem: &Problem, solution: &Solution) -> String {
    let instance = problem.instance();
    let axes: &[&str] = match instance.coordinates() {
        Some((metric, points)) if metric.degrees(points[DEPOT]).is_some() => {
            &["latitude", "longitude"]
        }
        Some(_) => &["x", "y"],
        None => &[],
    };
    let decimals = instance.written_decimals().unwrap_or(problem.precision().decimals()) as usize;
    let mut rows = vec![
        ["tour", "stop", "id", "name"]
            .iter()
            .chain(axes)
            .chain(&["distance"])
            .map(|&h| h.to_owned())
            .collect_vec(),
    ];
    for (tour, route) in (1..).zip(solution.routes()) {
        let (mut travelled, mut previous) = (0.0, DEPOT);
        for (stop, node) in walk(problem, route).enumerate() {
            travelled += problem.distance(std::mem::replace(&mut previous, node), node);
            let id = match instance.id(node) {
                Id::Number(number) => number.to_string(),
                Id::Text(text) => inert(text).into_owned(),
            };
            let mut row = vec![format!("{tour}"), stop.to_string(), id];
            row.push(inert(instance.name(node).unwrap_or_default()).into_owned());
            if let Some((metric, points)) = instance.coordinates() {
                let [x, y, _] = points[node];
                row.extend(
                    metric.degrees(points[node]).unwrap_or([x, y]).map(|value| value.to_string()),
                );
            }
            row.push(format!("{travelled:.decimals$}"));
            rows.push(row);
        }
    }
    super::csv_text(rows)
}

/// Each tour starts at the depot and ends in `-1`. The format only has numbers, so nodes with
/// other ids are counted from 1, the depot first.
pub fn tsplib(problem: &Problem, solution: &Solution) -> String {
    let instance = problem.instance();
    let by_position = instance.nodes().ids.iter().any(|id| matches!(id, Id::Text(_)));
    let number = |node: usize| {
        if by_position { (node + 1).to_string() } else { instance.id(node).to_string() }
    };
    let tour =
        |route: &Vec<usize>| [DEPOT].iter().chain(route).map(|&node| number(node)).join("\n");
    format!(
        "NAME : {}\nCOMMENT : {} {}\nTYPE : TOUR\nDIMENSION : {}\nTOUR_SECTION\n{}\n-1\n-1\nEOF\n",
        printable(instance.title()),
        problem.objective(),
        solution.value(),
        instance.node_count(),
        solution.routes().iter().map(tour).join("\n-1\n"),
    )
}

/// Cities are counted from 1 in the file's order, leaving out the depot.
pub fn vrplib(problem: &Problem, solution: &Solution) -> String {
    let routes = (1..).zip(solution.routes());
    let lines = routes
        .map(|(number, route)| format!("Route #{number}: {}\n", route.iter().join(" ")))
        .join("");
    format!("{lines}Cost {}\nObjective {}\n", solution.value(), problem.objective())
}
