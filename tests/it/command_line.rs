//! The command-line contract: results, refusals and exit codes.

use std::fs::File;

use serde_json::json;

use crate::program::{Run, Sandbox, eventually, signal};

#[test]
fn json_has_the_promised_fields_and_the_files_own_ids() {
    let sandbox = Sandbox::new();
    sandbox.write("two.csv", "id,x,y\n70,3,4\n007,0,0\nb,0,-1.5\n");
    let result = sandbox.run("solve two.csv -m 2 --depot 007 --json").json();
    let expected = json!({"status": "optimal", "objective": "minmax", "value": 10, "lower_bound": 10, "method": "auto"});
    assert!(
        expected.as_object().unwrap().iter().all(|(field, value)| result[field] == *value),
        "{result}"
    );
    let mut tours: Vec<_> =
        (0..2).map(|k| format!("{} {}", result["tours"][k], result["lengths"][k])).collect();
    tours.sort();
    assert_eq!(tours, [r#"["007","b","007"] 3"#, r#"["007",70,"007"] 10"#]);
    assert!(result["seconds"].is_number());
}

#[test]
fn open_tours_end_at_a_city_and_idle_salesmen_have_none() {
    let sandbox = Sandbox::new();
    sandbox.write("line.csv", "x,y\n0,0\n1,0\n2,0\n");
    assert_eq!(
        sandbox.run("solve line.csv -m 1 --open --json").json()["tours"],
        json!([[1, 2, 3]])
    );
    let idle = sandbox.run("solve line.csv -m 5 --min-stops 0 --objective minsum --json").json();
    assert_eq!(idle["lengths"], json!([4]));
    assert_eq!(sandbox.run("solve line.csv -m 5 --json").json()["status"], "infeasible");
}

#[test]
fn what_a_method_cannot_honour_is_refused_with_the_reason() {
    let sandbox = Sandbox::new();
    for (options, reason) in [
        ("", "give `-m`"),
        ("-m 0", "between 1 and"),
        ("-m any", "needs `--objective minsum`"),
        ("-m 2 --min-stops 3 --max-stops 2", "at least 3"),
        ("-m 2 --depot 10", "no node is called `10`"),
        ("-m 2 --time-limit nan", "positive number"),
        ("-m 2 --encoding guide", "which is for: maxsat, mip, cp"),
        ("-m 2 --method search --solver naps", "no use for `--solver`"),
        ("-m 2 --method search --certificate c", "no use for `--certificate`"),
        ("-m 2 --method search --checkpoint c", "no use for `--checkpoint`"),
        ("-m 2 --parts 4", "--checkpoint"),
        ("-m 2 --method partition --objective minsum", "needs `--objective minmax`"),
        ("-m 2 --method savings", "needs `--objective minsum`"),
        ("-m 2 --method post-improve", "needs `--objective minsum`"),
        ("-m 2 --method savings --objective minsum --max-stops 5", "no stop limits"),
        ("-m 2 --method mip --objective minsum --max-stops 5 --encoding mtz", "kara-bektas"),
        ("-m 2 --method mip --encoding guide", "not an encoding for `mip`"),
        ("-m 2 --method cp --min-stops 0", "fixed number of salesmen"),
        ("-m 2 --method maxsat --solver highs", "not as lp"),
        ("-m 2 --method maxsat --solver kissat --heuristic", "`--heuristic` needs"),
        ("-m 2 --method maxsat --solver kissat --strategy lns", "`--strategy` only applies"),
        ("-m 2 --method maxsat --solver nobody", "unknown solver"),
        ("-m 2 -o tours.xlsx", "ends in .json"),
        ("-m 2 -o nowhere/tours.json", "cannot write"),
        ("-m 2 --log capitals.csv", "not a run log"),
    ] {
        sandbox.run(&format!("solve orchard.tsp {options}")).fails(2, reason);
    }
    sandbox
        .run("encode orchard.tsp -m 2 --encoding guide --format cnf")
        .fails(2, "needs `--bound`");
}

#[test]
fn the_log_gains_one_row_for_each_run() {
    let sandbox = Sandbox::new();
    for _ in 0..2 {
        sandbox.run("solve old-town.csv -m 2 --method maxsat --encoding guide --seed 4 --time-limit 100 --log runs.csv").ok();
    }
    let counted = sandbox.run("encode old-town.csv -m 2 --encoding guide --stats --json").json();
    let rows = sandbox.rows("runs.csv");
    let field = |name: &str| rows[1][name].as_str();
    assert_eq!(rows.len(), 2);
    let named =
        ["instance", "n", "m", "encoding", "solver", "solver_version", "seed", "status"].map(field);
    assert_eq!(
        named,
        ["old-town", "7", "2", "guide", "mtsp", env!("CARGO_PKG_VERSION"), "4", "optimal"]
    );
    assert!(
        ["variables", "hard", "soft"]
            .iter()
            .all(|count| counted[count].as_u64() == field(count).parse().ok())
    );
    let number = |name| field(name).parse::<f64>().unwrap();
    assert!(
        number("first_seconds") <= number("best_seconds")
            && number("peak_megabytes") > 0.0
            && number("value") == number("bound")
    );
}

#[test]
fn ctrl_c_keeps_the_best_tours() {
    let sandbox = Sandbox::new();
    sandbox.run("generate points 3000 -o large.tsp").ok();
    let child =
        sandbox.spawn("solve large.tsp -m 5 --time-limit 600 --threads 2 -o tours.json --json");
    // The second thread starts after the first solution.
    eventually("the search", || {
        std::fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().count() > 1
    });
    signal(&child, libc::SIGINT);
    let result = Run::of(child).json();
    assert_eq!(result["ending"], "interrupted");
    assert_eq!(sandbox.run("verify large.tsp tours.json --json").json()["value"], result["value"]);
}

#[test]
fn a_closed_pipe_or_a_full_disk_is_a_plain_failure() {
    let sandbox = Sandbox::new();
    for words in [
        "solve orchard.tsp -m 2",
        "encode orchard.tsp -m 2 --encoding guide",
        "generate points 9",
        "completions bash",
    ] {
        let (reader, closed) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::of(sandbox.command(words).stdout(closed).spawn().unwrap());
        // Another test's child may hold the reading end for a moment, in which case all is written.
        let is_quiet = run.err.lines().all(|line| line.starts_with("read orchard.tsp: "));
        assert!(matches!(run.code, Some(0 | 1)) && is_quiet, "{run:?}");
        Run::of(sandbox.command(words).stdout(File::create("/dev/full").unwrap()).spawn().unwrap())
            .fails(1, "No space left");
    }
    let run = sandbox.run("solve orchard.tsp -m 2 -o /dev/full -o kept.json");
    run.fails(1, "No space left");
    assert!(run.out.contains("optimal") && sandbox.path("kept.json").exists());
}
