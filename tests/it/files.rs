//! Solutions out and back in, pictures, and the limits on input.

use std::io::Write;
use std::os::unix::process::CommandExt;

use serde_json::Value;

use crate::program::{Run, Sandbox, project};

const AWKWARD: &str = "id,name,lat,lon\n=1+1,\"=cmd|' /C calc'!A0\",48.2,16.4\n'q,<script>&\"x\",52.5,13.4\n-3,\"two\nlines\",41.9,12.5\n@a,\u{1b}[31m,50.1,14.4\n";

#[test]
fn every_solution_format_is_read_back() {
    let sandbox = Sandbox::new();
    sandbox.write("awkward.csv", AWKWARD);
    for problem in [
        "capitals.csv -m 3 --depot rome",
        "orchard.tsp -m 3 --depot 4 --open",
        "awkward.csv -m 2 --objective minsum",
    ] {
        let solved = sandbox
            .run(&format!(
                "solve {problem} --json -o t.json -o t.geojson -o t.csv -o t.tour -o t.sol.gz"
            ))
            .json();
        for file in ["t.json", "t.geojson", "t.csv", "t.tour", "t.sol.gz"] {
            let posed =
                if file.ends_with("json") { problem.split(' ').next().unwrap() } else { problem };
            let verified = sandbox.run(&format!("verify {posed} {file} --json")).json();
            assert_eq!(
                (&verified["value"], &verified["lengths"]),
                (&solved["value"], &solved["lengths"]),
                "{problem} {file}"
            );
        }
    }
}

#[test]
fn both_of_lkhs_forms_are_read() {
    let sandbox = Sandbox::new();
    sandbox.write("listing.txt", "orchard, Cost: 1_2\nThe tours traveled by the 2 salesmen are:\n1 2 3 4 5 1 (#4)  Cost: 152\n1 6 7 8 9 1 (#4)  Cost: 164\n");
    sandbox.write(
        "copies.tour",
        "TYPE : TOUR\nDIMENSION : 10\nTOUR_SECTION\n9\n1\n2\n3\n4\n5\n10\n6\n7\n8\n-1\nEOF\n",
    );
    for file in ["listing.txt", "copies.tour"] {
        assert_eq!(
            sandbox.run(&format!("verify orchard.tsp {file} --json")).json()["lengths"].to_string(),
            "[151,164]"
        );
    }
}

#[test]
fn wrong_tours_fail_verification() {
    let sandbox = Sandbox::new();
    for (solution, cause) in [
        (r#"{"tours": [[1,2,3,4,5,1],[1,6,7,8,1]]}"#, "city 9 is not visited"),
        (r#"{"tours": [[1,2,3,4,5,1],[1,5,6,7,8,9,1]]}"#, "city 5 is visited twice"),
        (r#"{"tours": [[1,2,3,4,5,1],[6,7,8,9]]}"#, "does not pass through the depot"),
        (r#"{"tours": [[1,2,3,4,5,1],[1,6,7,8,9,77,1]]}"#, "no node `77`"),
        (r#"{"tours": [[1,2,3,4,5,1],[1,6,7,8,9,1]], "value": 150}"#, "claims a value of 150"),
    ] {
        sandbox.write("wrong.json", solution);
        sandbox.run("verify orchard.tsp wrong.json").fails(1, cause);
    }
}

#[test]
fn names_stay_text_everywhere() {
    let sandbox = Sandbox::new();
    sandbox.write("=a.csv", AWKWARD);
    let run =
        sandbox.run("solve =a.csv -m 2 -o t.csv -o t.geojson --plot t.svg --log runs.csv").ok();
    assert!(!run.out.contains('\u{1b}'));
    for row in sandbox.rows("t.csv").into_iter().chain(sandbox.rows("runs.csv")) {
        assert!(row.values().all(|cell| !cell.starts_with(['=', '+', '@'])), "{row:?}");
    }
    let svg = sandbox.read("t.svg");
    assert!(
        svg.contains("&lt;script&gt;&amp;") && !svg.contains("<script") && !svg.contains('\u{1b}')
    );
    let map: Value = serde_json::from_str(&sandbox.read("t.geojson")).unwrap();
    assert_eq!(map["features"][0]["properties"]["name"], "=cmd|' /C calc'!A0");
    assert_eq!(map["features"][0]["geometry"]["coordinates"].to_string(), "[16.4,48.2]");
}

#[test]
fn a_matrix_is_drawn_true_to_its_distances() {
    let sandbox = Sandbox::new();
    let points =
        [(0.0, 0.0), (30.0, 0.0), (30.0, 40.0), (0.0, 40.0), (10.0, 15.0), (70.0, 20.0_f64)];
    let apart = |a: (f64, f64), b: (f64, f64)| (a.0 - b.0).hypot(a.1 - b.1);
    sandbox.write(
        "matrix.txt",
        points.map(|a| points.map(|b| apart(a, b).to_string()).join(" ")).join("\n"),
    );
    let tour = sandbox.run("solve matrix.txt -m 1 --plot t.svg --json").json()["tours"][0].clone();
    let svg = sandbox.read("t.svg");
    let corners = svg.split("points=\"").nth(1).unwrap().split('"').next().unwrap().split(' ');
    let drawn = corners.map(|corner| {
        corner.split_once(',').map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap())).unwrap()
    });
    let pairs: Vec<_> = drawn
        .zip(tour.as_array().unwrap())
        .map(|(at, id)| (at, points[id.as_u64().unwrap() as usize - 1]))
        .skip(1)
        .collect();
    let scales: Vec<f64> = pairs[1..]
        .iter()
        .map(|pair| apart(pair.0, pairs[0].0) / apart(pair.1, pairs[0].1))
        .collect();
    assert!(scales.iter().all(|scale| (scale / scales[0] - 1.0).abs() < 0.02), "{scales:?}");
}

#[test]
fn standard_input_may_be_compressed() {
    let sandbox = Sandbox::new();
    let mut child =
        sandbox.command("solve - -m 2 --json").stdin(std::process::Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(&gzip(sandbox.read("orchard.tsp").as_bytes())).unwrap();
    assert_eq!(
        Run::of(child).json()["value"],
        sandbox.run("solve orchard.tsp -m 2 --json").json()["value"]
    );
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn input_past_the_limits_is_refused_within_two_gigabytes() {
    let sandbox = Sandbox::new();
    let megabytes = |pattern: &str, count: usize| {
        gzip(pattern.repeat((1 << 20) / pattern.len()).as_bytes()).repeat(count)
    };
    let header = |dimension: &str| {
        format!(
            "DIMENSION: {dimension}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 1\n"
        )
    };
    let truncated = gzip(sandbox.read("capitals.csv").as_bytes());
    for (content, cause) in [
        (megabytes("1 2\n", 3000), "limit of 256 MiB"),
        (megabytes("1 ", 100), "longer than the limit"),
        (megabytes("1,", 40), "columns"),
        (megabytes("1 ", 40), "columns"),
        ([gzip(b"x,y\n"), megabytes("1.5,2.5\n", 100)].concat(), "more nodes than the limit"),
        (header("4000000000").into_bytes(), "limit of 8000"),
        (header("8000").into_bytes(), "but 2 follow"),
        (truncated[..200].to_vec(), "bad.txt: "),
    ] {
        sandbox.write("bad.txt", content);
        let mut command = sandbox.command("solve bad.txt -m 2");
        let cap = libc::rlimit { rlim_cur: 2 << 30, rlim_max: 2 << 30 };
        // SAFETY: `setrlimit` is async-signal-safe, and gets a live structure.
        unsafe {
            command.pre_exec(move || {
                if libc::setrlimit(libc::RLIMIT_AS, &cap) == 0 {
                    Ok(())
                } else {
                    Err(std::io::Error::last_os_error())
                }
            })
        };
        Run::of(command.spawn().unwrap()).fails(2, cause);
    }
}

/// These files are as version 1 of each format wrote them, and must never be regenerated.
#[test]
fn stored_files_of_every_format_version_still_open() {
    let sandbox = Sandbox::new();
    for entry in std::fs::read_dir(project("tests/data/v1")).unwrap().map(Result::unwrap) {
        std::fs::copy(entry.path(), sandbox.path(entry.file_name().to_str().unwrap())).unwrap();
    }
    assert_eq!(
        sandbox.run("verify old-town.csv tours.json --certificate proof.json --json").json()["status"],
        "optimal"
    );
    let value = sandbox.run("verify old-town.csv tours.json --json").json()["value"].clone();
    for encoding in ["guide", "relative"] {
        assert_eq!(
            sandbox.run(&format!("decode {encoding}.stamp {encoding}.out --json")).json()["value"],
            value
        );
    }
    assert!(sandbox.run("report runs.csv").ok().out.contains(&format!("{value}")));
    sandbox.run("solve old-town.csv -m 2 --method maxsat --solver solver.toml --log runs.csv --time-limit 100").ok();
    assert!(sandbox.run("bench suite.toml --status").ok().err.contains("0 of 1 runs are missing"));
}

/// These are version 3 of certificates and version 1 of checkpoints, and must never be regenerated.
#[test]
fn stored_proofs_still_open() {
    let sandbox = Sandbox::with_data("v3");
    for proof in ["town-partition.json", "town-cuts.json"] {
        let verified =
            sandbox.run(&format!("verify old-town.csv town.json --certificate {proof} --json"));
        assert_eq!(verified.json()["status"], "optimal");
    }
    // There is no time to prove anything: one journal is whole, and the other is with its part.
    for salesmen in [2, 3] {
        let options = "--checkpoint . --time-limit 0.000001 --certificate proof.json -o tours.json";
        sandbox.run(&format!("solve points.tsp -m {salesmen} {options}")).ok();
        let verified = sandbox.run("verify points.tsp tours.json --certificate proof.json --json");
        assert_eq!(verified.json()["status"], "optimal");
    }
}

/// These files are as version 2 of each format wrote them, and must never be regenerated.
#[test]
fn stored_files_with_a_fleet_still_open() {
    let sandbox = Sandbox::new();
    for entry in std::fs::read_dir(project("tests/data/v2")).unwrap().map(Result::unwrap) {
        std::fs::copy(entry.path(), sandbox.path(entry.file_name().to_str().unwrap())).unwrap();
    }
    let run = |words: &str| sandbox.run(&format!("{words} --json")).json();
    let proven = run("verify jobs.csv tours.json --certificate proof.json");
    assert_eq!(proven["status"], "optimal");
    assert_eq!(run("verify jobs.csv tours.geojson")["value"], proven["value"]);
    for format in ["csv", "tour", "sol"] {
        let options = "--fleet fleet.csv --service minutes --speed 2 -m fewest";
        assert_eq!(
            run(&format!("verify jobs.csv tours.{format} {options}"))["value"],
            proven["value"]
        );
    }
    let decoded = run("decode fleet.stamp fleet.out");
    assert_eq!(decoded["salesmen"], serde_json::json!(["Van", "Van", "Bike"]));
}
