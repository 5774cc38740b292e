//! The certificate checker. It is meant to be read and trusted, so it is plain rather than fast,
//! and shares nothing with the search but the problem's costs and the SAT solver.

use itertools::Itertools;

use crate::deadline::Deadline;
use crate::formula::{ClauseSink, Emit, Lit, PbSink, Sat, Verdict};
use crate::problem::{Cost, DEPOT, MISSING, Problem};

/// Conflicts of up to this many cities are checked by dynamic programming.
const TABULATED: usize = 9;

type Table = Vec<Vec<Cost>>;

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
        let fits = |set: &&Vec<usize>| match set.len() <= TABULATED {
            true => best_tour(&shortest, set) <= bound,
            false => grows_into_a_tour(&shortest, &shortest, &mut vec![DEPOT, DEPOT], set, bound),
        };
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

/// Floyd and Warshall: the cheapest paths that pass only through `cities`.
fn through(direct: &Table, cities: impl Iterator<Item = usize>) -> Table {
    let mut costs = direct.clone();
    for via in cities {
        let onward = costs[via].clone();
        for row in &mut costs {
            let to_via = row[via];
            row.iter_mut().zip(&onward).for_each(|(cost, rest)| *cost = (*cost).min(to_via + rest));
        }
    }
    costs
}

/// Bellman, Held and Karp: the cheapest path from the depot through each subset to each last city.
fn best_tour(costs: &Table, cities: &[usize]) -> Cost {
    let count = cities.len();
    let mut paths = vec![Cost::MAX; count << count];
    for (subset, last) in
        (1_usize..1 << count).cartesian_product(0..count).filter(|(s, last)| s >> last & 1 == 1)
    {
        let before = subset ^ 1 << last;
        let extended = |previous: usize| {
            paths[before * count + previous] + costs[cities[previous]][cities[last]]
        };
        let cheapest =
            (0..count).filter(|previous| before >> previous & 1 == 1).map(extended).min();
        paths[subset * count + last] = cheapest.unwrap_or(costs[DEPOT][cities[last]]);
    }
    let all = (1 << count) - 1;
    (0..count).map(|last| paths[all * count + last] + costs[cities[last]][DEPOT]).min().unwrap_or(0)
}

/// Whether inserting the cities `left` into `tour` can give a tour within `bound` under `costs`. If
/// so, `tour` becomes one.
///
/// Under `shortest`, no insertion shortens a tour and no tour costs more than under `costs`. So a
/// partial tour is hopeless as soon as one city cannot be inserted within the bound.
fn grows_into_a_tour(
    shortest: &Table,
    costs: &Table,
    tour: &mut Vec<usize>,
    left: &[usize],
    bound: Cost,
) -> bool {
    let length = |costs: &Table, tour: &[usize]| {
        tour.windows(2).map(|arc| costs[arc[0]][arc[1]]).sum::<Cost>()
    };
    let detour = |arc: &[usize], city: usize| {
        shortest[arc[0]][city] + shortest[city][arc[1]] - shortest[arc[0]][arc[1]]
    };
    let cheapest = |&city: &usize| tour.windows(2).map(|arc| detour(arc, city)).min();
    let Some(city) = left.iter().copied().max_by_key(cheapest) else {
        return length(costs, tour) <= bound;
    };
    let (slack, rest) = (
        bound - length(shortest, tour),
        left.iter().copied().filter(|&other| other != city).collect_vec(),
    );
    (1..tour.len()).any(|position| {
        if detour(&tour[position - 1..], city) > slack {
            return false;
        }
        tour.insert(position, city);
        let found = grows_into_a_tour(shortest, costs, tour, &rest, bound);
        if !found {
            tour.remove(position);
        }
        found
    })
}

/// Whether a tour within `bound` visits all `required` cities, and otherwise only `optional` ones.
///
/// If even a walk that may repeat optional cities is too long, there is none. If the walk found
/// repeats a city, any real tour either visits that city or does not, and both cases are tried.
fn has_true_tour(direct: &Table, required: &[usize], optional: &[usize], bound: Cost) -> bool {
    let legs = through(direct, optional.iter().copied());
    let mut order = vec![DEPOT, DEPOT];
    if !grows_into_a_tour(
        &through(&legs, required.iter().copied()),
        &legs,
        &mut order,
        required,
        bound,
    ) {
        return false;
    }
    let passed =
        order.windows(2).flat_map(|leg| cities_between(direct, &legs, leg[0], leg[1], optional));
    let Some(repeated) = passed.duplicates().next() else { return true };
    let others = optional.iter().copied().filter(|&city| city != repeated).collect_vec();
    has_true_tour(direct, &[required, &[repeated]].concat(), &others, bound)
        || has_true_tour(direct, required, &others, bound)
}

/// The `optional` cities on a path that costs what `legs` says. Where arcs of cost 0 lead it
/// astray, it names a city twice, which only makes the caller look closer.
fn cities_between(
    direct: &Table,
    legs: &Table,
    from: usize,
    to: usize,
    optional: &[usize],
) -> Vec<usize> {
    let (mut path, mut here) = (Vec::new(), from);
    while direct[here][to] > legs[here][to] && path.iter().all_unique() {
        let is_next =
            |&&city: &&usize| city != here && direct[here][city] + legs[city][to] == legs[here][to];
        let Some(&next) = optional.iter().find(is_next) else { break };
        path.push(next);
        here = next;
    }
    path
}
