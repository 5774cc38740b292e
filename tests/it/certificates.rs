//! Certificates, and the partition encoding as a file.

use serde_json::{Value, json};

use crate::oracle::Case;
use crate::program::{Run, Sandbox};

#[test]
fn every_proof_is_certified_and_checks() {
    let sandbox = Sandbox::new();
    let mut with_shortcuts = 0;
    for seed in 0..240 {
        let case = Case::of_any_kind(seed, 8).minmax();
        let words = format!(
            "solve {} --certificate proof.json -o tours.json --json --threads 1 --time-limit 100",
            case.write(&sandbox)
        );
        let result = sandbox.run(&words).json();
        case.assert_proven(&result);
        if result["proved_by"] != "counting" {
            let verified =
                sandbox.run("verify case.txt tours.json --certificate proof.json --json").json();
            assert_eq!(
                (&verified["status"], &verified["value"]),
                (&result["status"], &result["value"])
            );
            with_shortcuts += usize::from(sandbox.read("proof.json").contains("unless"));
        }
    }
    assert!(with_shortcuts > 20, "{with_shortcuts}");
}

#[test]
fn no_certificate_passes_for_a_bound_that_tours_meet() {
    let sandbox = Sandbox::new();
    let mut forged = 0;
    for seed in 0..160 {
        let case = Case::of_any_kind(seed, 8).minmax().without_stop_limits();
        let words = format!(
            "solve {} --certificate proof.json -o tours.json --threads 1 --time-limit 100",
            case.write(&sandbox)
        );
        if case.optimum().is_some() {
            sandbox.run(&words).ok();
            let mut proof: Value = serde_json::from_str(&sandbox.read("proof.json")).unwrap();
            proof["bound"] = (proof["bound"].as_i64().unwrap() + 1).into();
            sandbox.write("proof.json", proof.to_string());
            // Without tours to contradict the claim, the checker itself must refuse it.
            let mut none: Value = serde_json::from_str(&sandbox.read("tours.json")).unwrap();
            none["tours"] = json!([]);
            sandbox.write("none.json", none.to_string());
            for tours in ["tours.json", "none.json"] {
                sandbox
                    .run(&format!("verify case.txt {tours} --certificate proof.json"))
                    .fails(1, "the certificate does not hold");
            }
            forged += 1;
        }
    }
    assert!(forged > 120, "{forged}");
}

#[test]
fn a_tampered_or_foreign_certificate_is_rejected() {
    let sandbox = Sandbox::new();
    sandbox
        .run("solve capitals.csv -m 2 --certificate proof.json -o tours.json --time-limit 100")
        .ok();
    let proof: Value = serde_json::from_str(&sandbox.read("proof.json")).unwrap();
    let verify = "verify capitals.csv tours.json --certificate proof.json";
    assert!(sandbox.run(verify).ok().out.contains("prove that they are optimal"));
    sandbox.run(&format!("{verify} --max-stops 28")).fails(1, "other salesmen, stop limits");

    let conflicts = proof["conflicts"].as_array().unwrap();
    for (field, value, message) in [
        ("conflicts", json!(conflicts[..conflicts.len() / 2]), "leave a way"),
        ("conflicts", json!([[9, 22]]), "Budapest, Prague are no conflict"),
        ("conflicts", json!([[2, 5, 6, 7, 9, 11, 16, 18, 21, 22, 30]]), "are no conflict"),
        ("conflicts", json!([[]]), "are no conflict"),
        ("conflicts", json!([[1, 15]]), "`1` is no city"),
        ("shortcut_conflicts", json!([{"cities": [9], "unless": [22]}]), "are no conflict"),
        ("order", json!(vec![2; 29]), "names a city twice"),
    ] {
        let mut tampered = proof.clone();
        tampered[field] = value;
        sandbox.write("proof.json", tampered.to_string());
        sandbox.run(verify).fails(1, message);
    }
    sandbox.write("proof.json", proof.to_string());
    sandbox.write("capitals.csv", sandbox.read("capitals.csv").replace("47.4979", "47.4978"));
    sandbox.run(verify).fails(1, "another instance");
}

#[test]
fn kissat_confirms_the_refutation_and_not_the_optimum() {
    let sandbox = Sandbox::new();
    let data = std::env::var_os("XDG_DATA_HOME")
        .map_or(std::env::home_dir().unwrap().join(".local/share"), Into::into);
    let home = std::env::var_os("MTSP_SOLVERS").map_or(data.join("mtsp/solvers"), Into::into);
    for case in (0..40).map(|seed| Case::random(seed, 8).minmax().without_stop_limits().rounded()) {
        let Some(optimum) = case.optimum().filter(|&optimum| optimum > 0.0) else { continue };
        for (bound, code) in [(optimum - 1.0, 20), (optimum, 10)] {
            sandbox
                .run(&format!(
                    "encode {} --encoding partition --bound {bound} --format cnf -o f.cnf",
                    case.write(&sandbox)
                ))
                .ok();
            let mut kissat = std::process::Command::new(home.join("bin/kissat"));
            let run = Run::of(
                kissat
                    .arg(sandbox.path("f.cnf"))
                    .stdout(std::process::Stdio::piped())
                    .spawn()
                    .unwrap(),
            );
            assert_eq!(run.code, Some(code), "{case:?}");
            if code == 20 {
                sandbox.write("kissat.out", run.out);
                assert_eq!(
                    sandbox.run("decode f.cnf kissat.out --json").json()["lower_bound"].as_f64(),
                    Some(optimum)
                );
            }
        }
    }
}
