//! Tours as GeoJSON.

use serde_json::Value;

use crate::program::{Sandbox, project};

fn tour_geometries(sandbox: &Sandbox) -> Vec<Value> {
    let map: Value = serde_json::from_str(&sandbox.read("t.geojson")).unwrap();
    let geometries = map["features"].as_array().unwrap().iter().map(|f| f["geometry"].clone());
    geometries.filter(|geometry| geometry["type"] != "Point").collect()
}

#[test]
fn no_line_in_the_pacific_goes_around_the_globe() {
    let sandbox = Sandbox::new();
    std::fs::copy(project("tests/data/claims/pacific.csv"), sandbox.path("p.csv")).unwrap();
    let solved = sandbox.run("solve p.csv -m 2 -o t.geojson --json").json();
    let mut cuts = 0;
    for geometry in tour_geometries(&sandbox) {
        let coordinates = geometry["coordinates"].clone();
        let is_whole = geometry["type"] == "LineString";
        let parts = if is_whole { Value::Array(vec![coordinates]) } else { coordinates };
        let parts: Vec<Vec<[f64; 2]>> = serde_json::from_value(parts).unwrap();
        for leg in parts.iter().flat_map(|part| part.windows(2)) {
            assert!((leg[0][0] - leg[1][0]).abs() < 20.0, "{geometry}");
        }
        cuts += parts.len() - 1;
    }
    assert!(cuts >= 2);
    assert_eq!(sandbox.run("verify p.csv t.geojson --json").json()["value"], solved["value"]);
}

#[test]
fn lines_in_the_plane_are_never_cut() {
    let sandbox = Sandbox::new();
    sandbox.write("p.csv", "x,y\n170,0\n-170,5\n400,9\n");
    sandbox.run("solve p.csv -m 1 -o t.geojson").ok();
    assert_eq!(tour_geometries(&sandbox)[0]["type"], "LineString");
}
