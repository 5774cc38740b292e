//! Writes a problem as WCNF, has a MaxSAT solver minimise it, and turns the answer into tours.
//!
//! Run with `cargo run --release --example formula_and_back -- examples/orchard.tsp`.

use std::time::Duration;

use mtsp::{
    EncodeOptions, Encoding, Format, Formula, Problem, ReadOptions, Rules, Salesmen, SolutionFormat,
};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("give the path of an instance")?;
    let instance = mtsp::read_instance(path, &ReadOptions::default())?.instance;
    let problem = Problem::new(instance, Rules::new(Salesmen::Exactly(2)))?;

    let mut options = EncodeOptions::new(Encoding::Relative);
    options.format = Some(Format::Wcnf);
    let mut wcnf = Vec::new();
    let size = mtsp::encode(&problem, &options, &mut wcnf)?;
    println!("{} variables, {} hard and {} soft clauses", size.variables, size.hard, size.soft);

    // Any solver that speaks the MaxSAT Evaluation's protocol can take this one's place.
    let mut answer = Vec::new();
    mtsp::solve_wcnf(&wcnf[..], &mut answer, Duration::from_secs(60))?;

    let formula = Formula::read_from(&wcnf[..])?;
    let outcome = formula.decode(&answer[..])?;
    mtsp::write_solution(formula.problem(), &outcome, SolutionFormat::Text, std::io::stdout())?;
    Ok(())
}
