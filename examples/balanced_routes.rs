//! Shares the cities of a file among three salesmen.
//!
//! Run with `cargo run --release --example balanced_routes -- examples/capitals.csv`.

use std::time::Duration;

use mtsp::{Options, Problem, ReadOptions, Rules, Salesmen};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("give the path of an instance")?;
    let instance = mtsp::read_instance(path, &ReadOptions::default())?.instance;

    let mut rules = Rules::new(Salesmen::Exactly(3));
    rules.max_stops = Some(12);
    let problem = Problem::new(instance, rules)?;

    let mut options = Options::default();
    options.time_limit = Duration::from_secs(5);
    let outcome = mtsp::solve(&problem, &options)?;

    println!("{}, with a lower bound of {:.1}", outcome.status, outcome.lower_bound);
    if let Some(solution) = outcome.solution {
        for (route, length) in solution.routes().iter().zip(solution.lengths()) {
            let names: Vec<_> = route.iter().map(|&city| problem.instance().label(city)).collect();
            println!("{length:8.1}  {}", names.join(", "));
        }
    }
    Ok(())
}
