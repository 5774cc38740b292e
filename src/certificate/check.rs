//! The certificate checker. It is meant to be read and trusted, so it is plain rather than fast.
//! With the prover it shares the problem's costs, the encoder of cardinalities and the SAT solver.

use itertools::Itertools;

use super::paths::Table;
use super::tours::{has_tour, has_true_tour, through};
use crate::deadline::Deadline;
use crate::formula::{ClauseSink, Emit, Lit, PbSink, Sat, Verdict};
use crate::problem::{Cost, MISSING, Problem};

/// Cities are the problem's nodes. No list repeats one, and `order` has them all.
pub struct Proof {
    pub bound: Cost,
    pub order: Vec<usize>,
    pub conflicts: Vec<Vec<usize>>,
    /// Cities that do not fit together, and the others that might help them to.
    pub shortcut_conflicts: Vec<(Vec<usize>, Vec<usize>)>,
}

impl Proof {
    pub fn check(&self, problem: &Problem) -> Result<(), String> {
        if self.bound < 0 {
            return Ok(());
        }
        let nodes = 0..problem.node_count();
        let direct: Table =
            nodes.clone().map(|i| nodes.clone().map(|j| problem.cost(i, j)).collect()).collect();
        // A tour leaves each node once, so a greater bound than this excludes no more tours.
        let dearest = |row: &Vec<Cost>| row.iter().copied().filter(|&cost| cost != MISSING).max();
        let bound = self.bound.min(direct.iter().filter_map(dearest).sum());
        let shortest = through(&direct, problem.cities());
        let fits = |set: &&Vec<usize>| has_tour(&shortest, set, bound);
        let fits_truly = |(set, unless): &&(Vec<usize>, Vec<usize>)| {
            let optional =
                problem.cities().filter(|city| !set.contains(city) && !unless.contains(city));
            has_true_tour(&direct, set, &optional.collect_vec(), bound)
        };
        let wrong = self.conflicts.iter().find(fits);
        if let Some(set) =
            wrong.or_else(|| self.shortcut_conflicts.iter().find(fits_truly).map(|(set, _)| set))
        {
            let cities = set.iter().map(|&city| problem.instance().label(city)).join(", ");
            return Err(format!("the cities {cities} are no conflict"));
        }
        let mut sat = Sat::new(Deadline::never());
        self.state(problem, &mut sat).map_err(|_| "it is too large to check")?;
        match sat.solve(&[]) {
            Ok(Verdict::Unsatisfiable(_)) => Ok(()),
            _ => Err("its conflicts leave a way to share out the cities".into()),
        }
    }

    /// Clauses that any solution within the bound satisfies, once its salesmen are numbered by
    /// their first city in `order`.
    fn state(&self, problem: &Problem, sat: &mut Sat) -> Emit {
        let salesmen = *problem.tour_counts().end();
        let variables = sat.variables(problem.node_count() * salesmen)?;
        let visits = |city: usize, k: usize| variables.at(city * salesmen + k);
        let of = |cities: &[usize], k: usize| -> Vec<Lit> {
            cities.iter().map(|&city| visits(city, k)).collect()
        };
        for (position, &city) in self.order.iter().enumerate() {
            sat.exactly_one(&(0..salesmen).map(|k| visits(city, k)).collect_vec())?;
            for k in 1..salesmen {
                sat.implies_any(visits(city, k), &of(&self.order[..position], k - 1))?;
            }
        }
        let rules = problem.rules();
        for k in 0..salesmen {
            sat.count_within(
                &of(&self.order, k),
                rules.min_stops..=rules.max_stops.unwrap_or(usize::MAX),
            )?;
            for set in &self.conflicts {
                sat.clause(&set.iter().map(|&city| !visits(city, k)).collect_vec())?;
            }
            for (set, unless) in &self.shortcut_conflicts {
                sat.clause(
                    &set.iter().map(|&city| !visits(city, k)).chain(of(unless, k)).collect_vec(),
                )?;
            }
        }
        Ok(())
    }
}
