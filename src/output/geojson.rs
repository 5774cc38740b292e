//! Tours as GeoJSON (RFC 7946): a line for each tour and a point for each place.

use serde_json::{Value, json};

use super::{Presentation, Report, TOUR_COLOURS, walk};
use crate::error::{Error, Result};
use crate::problem::{DEPOT, Instance, Solution};

/// Longitude and latitude, in GeoJSON's order; plane coordinates as they are.
fn position(instance: &Instance, node: usize) -> Option<[f64; 2]> {
    let (metric, points) = instance.coordinates()?;
    let [x, y, _] = points[node];
    let wrapped = |longitude: f64| {
        if longitude.abs() > 180.0 { longitude - 360_f64.copysign(longitude) } else { longitude }
    };
    Some(
        metric
            .degrees(points[node])
            .map_or([x, y], |[latitude, longitude]| [wrapped(longitude), latitude]),
    )
}

pub fn check(instance: &Instance) -> Result<()> {
    let refusal = || Error::usage("GeoJSON needs coordinates, but the instance is a matrix");
    position(instance, DEPOT).map(drop).ok_or_else(refusal)
}

pub fn render(shown: &Presentation, solution: &Solution) -> String {
    let (problem, report) = (shown.problem, Report::new(shown));
    let instance = problem.instance();
    let feature = |kind: &str, coordinates: Value, properties: Value| {
        let geometry = json!({"type": kind, "coordinates": coordinates});
        json!({"type": "Feature", "geometry": geometry, "properties": properties})
    };
    let place = |node: usize, tour: Option<usize>, stop: usize| {
        let (id, name) = (instance.id(node), instance.name(node));
        let properties = json!({"id": id, "name": name, "tour": tour, "stop": stop});
        feature("Point", json!(position(instance, node)), properties)
    };
    let mut features = vec![place(DEPOT, None, 0)];
    for (index, route) in solution.routes().iter().enumerate() {
        let line: Vec<_> = walk(problem, route).map(|node| position(instance, node)).collect();
        let properties = json!({
            "tour": index + 1,
            "length": report.lengths[index],
            "stops": report.tours[index],
            "stroke": TOUR_COLOURS[index % TOUR_COLOURS.len()],
        });
        features.push(feature("LineString", json!(line), properties));
        features.extend((1..).zip(route).map(|(stop, &city)| place(city, Some(index + 1), stop)));
    }
    let collection = json!({
        "type": "FeatureCollection",
        "format_version": report.format_version,
        "status": report.status,
        "value": report.value,
        "problem": report.problem,
        "features": features,
    });
    format!("{collection}\n")
}
