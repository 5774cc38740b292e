//! What the program does, through the library alone.

use std::sync::Mutex;
use std::time::Duration;

use mtsp::{
    EncodeOptions, Encoding, Ending, Error, Formula, Id, Instance, Method, Options, Problem, Rules,
    Salesmen, SolutionFormat, Status,
};

use crate::program::{Sandbox, project};

fn capitals() -> Problem {
    let read = mtsp::read_instance(project("examples/capitals.csv"), &Default::default());
    Problem::new(read.unwrap().instance, Rules::new(Salesmen::Exactly(3))).unwrap()
}

fn triangle() -> Problem {
    let instance = Instance::from_degrees(&[[48.2, 16.4], [52.5, 13.4], [41.9, 12.5]])
        .and_then(|it| {
            it.with_ids(vec![Id::Text("W".into()), Id::Number(30), Id::Text("6".into())])
        })
        .and_then(|it| it.with_names(["Wien", "Berlin", "Roma"].map(String::from).into()));
    Problem::new(instance.unwrap().with_title("three"), Rules::new(Salesmen::Exactly(2))).unwrap()
}

#[test]
fn progress_only_improves_and_ends_at_the_outcome() {
    let (seen, mut options) = (Mutex::new(Vec::new()), Options::default());
    options.time_limit = Duration::from_secs(120);
    let outcome = mtsp::solve_with_progress(&capitals(), &options, |progress| {
        let value = progress.solution.map_or(f64::INFINITY, |solution| solution.value());
        seen.lock().unwrap().push((value, progress.lower_bound));
    });
    let (outcome, seen) = (outcome.unwrap(), seen.into_inner().unwrap());
    assert!(
        seen.len() > 2 && seen.is_sorted_by(|a, b| b.0 <= a.0 + 1e-3 && b.1 >= a.1),
        "{seen:?}"
    );
    assert_eq!(
        seen.last(),
        Some(&(outcome.solution.as_ref().unwrap().value(), outcome.lower_bound))
    );
    assert!(outcome.gap() < Some(1e-6) && outcome.ending() == Ending::Finished);
    assert!(outcome.found_by.is_some() && outcome.proved_by.is_some());
}

#[test]
fn ids_and_names_reach_every_output() {
    let problem = triangle();
    let outcome = mtsp::solve(&problem, &Options::default()).unwrap();
    for (format, expected) in [
        (SolutionFormat::Json, r#"["W",6,"W"]"#),
        (SolutionFormat::GeoJson, r#""name":"Roma""#),
        (SolutionFormat::Csv, "30,Berlin"),
        (SolutionFormat::Svg, "three: longest tour"),
        (SolutionFormat::Text, "Wien > Roma > Wien"),
    ] {
        let mut text = Vec::new();
        mtsp::write_solution(&problem, &outcome, format, &mut text).unwrap();
        assert!(String::from_utf8(text).unwrap().contains(expected), "{format:?}");
    }
    assert!(mtsp::write_solution(&capitals(), &outcome, SolutionFormat::Json, Vec::new()).is_err());
    assert!(problem.instance().clone().with_ids(vec![Id::Number(1); 3]).is_err());
}

#[test]
fn a_formula_goes_to_any_writer_and_its_answer_comes_back() {
    let (options, mut formula, mut answer) =
        (EncodeOptions::new(Encoding::Guide), Vec::new(), Vec::new());
    let written = mtsp::encode(&triangle(), &options, &mut formula).unwrap();
    assert_eq!(written, mtsp::formula_size(&triangle(), &options).unwrap());
    mtsp::solve_wcnf(&formula[..], &mut answer, Duration::from_secs(120)).unwrap();
    let decoded = Formula::read_from(&formula[..]).unwrap().decode(&answer[..]).unwrap();
    let solved = mtsp::solve(&triangle(), &Options::default()).unwrap();
    assert_eq!(decoded.status, Status::Optimal);
    assert_eq!(decoded.solution.unwrap().value(), solved.solution.unwrap().value());
}

#[test]
fn a_bound_that_is_not_decided_in_time_is_no_crash() {
    let mut options = EncodeOptions::new(Encoding::Partition);
    (options.bound, options.time_limit) = (Some(7000.0), Some(Duration::ZERO));
    let error = mtsp::formula_size(&capitals(), &options).unwrap_err();
    assert!(matches!(error, Error::TimeOut(_)), "{error:?}");
}

#[test]
fn a_late_error_keeps_the_valid_tours() {
    let sandbox = Sandbox::new();
    sandbox.write("dying.sh", "\"$1\" maxsat \"$2\" | grep -v ^s; kill -ABRT $$");
    let command = r#"["sh", "{here}/dying.sh", "{mtsp}", "{input}"]"#;
    sandbox.write("dying.toml", format!("version = 1\ninput = 'gwcnf'\ncommand = {command}\n"));
    let mut options =
        Options::default().with_method(Method::MaxSat).with_encoding(Encoding::Acyclic);
    options.solver = Some(sandbox.path("dying.toml").display().to_string());
    (options.program, options.time_limit) =
        (crate::program::PROGRAM.into(), Duration::from_secs(120));
    let failure = mtsp::solve_with_progress(&triangle(), &options, |_| ()).unwrap_err();
    let outcome = failure.outcome.unwrap();
    assert!(matches!(failure.error, Error::Crash(_)) && outcome.ending() == Ending::Crash);
    assert_eq!(outcome.solution.unwrap().routes().len(), 2);
}

#[test]
fn no_time_at_all_still_gives_tours() {
    let mut rng = fastrand::Rng::with_seed(1);
    let points: Vec<[f64; 2]> = (0..30_000).map(|_| [rng.f64(), rng.f64()]).collect();
    let problem =
        Problem::new(Instance::from_points(&points).unwrap(), Rules::new(Salesmen::Exactly(5)));
    let mut options = Options::default();
    options.time_limit = Duration::ZERO;
    let outcome = mtsp::solve(&problem.unwrap(), &options).unwrap();
    // A fifth of one good tour is about 25 long.
    assert_eq!((outcome.status, outcome.ending()), (Status::Feasible, Ending::TimeOut));
    assert!(outcome.solution.unwrap().value() < 40.0);
}
