//! Proves tours optimal, stores them with the proof, and checks both as a stranger would.
//!
//! Run with `cargo run --release --example certified_optimum -- examples/capitals.csv`.

use mtsp::{Certificate, Options, Problem, ReadOptions, Rules, Salesmen, SolutionFormat};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("give the path of an instance")?;
    let instance = mtsp::read_instance(path, &ReadOptions::default())?.instance;
    let problem = Problem::new(instance, Rules::new(Salesmen::Exactly(3)))?;

    let mut options = Options::default();
    options.certificate = true;
    let outcome = mtsp::solve_with_progress(&problem, &options, |progress| {
        let value = progress.solution.map_or(f64::INFINITY, |solution| solution.value());
        eprintln!("{:6.3} s: between {:.2} and {value:.2}", progress.seconds, progress.lower_bound);
    })?;
    let (mut tours, mut proof) = (Vec::new(), Vec::new());
    mtsp::write_solution(&problem, &outcome, SolutionFormat::Json, &mut tours)?;
    outcome.certificate.ok_or("there is no certificate")?.write_to(&mut proof)?;

    let solution = mtsp::read_solution_from(&tours[..], &problem)?;
    let certificate = Certificate::read_from(&proof[..])?;
    let checked = certificate.verify(&problem, Some(&solution))?;
    println!(
        "{:.2} is {}, by {} conflicts",
        solution.value(),
        checked.status,
        certificate.conflict_count()
    );
    Ok(())
}
