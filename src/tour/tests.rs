use std::rc::Rc;

use fastrand::Rng;
use itertools::Itertools;

use super::*;
use crate::graph::shortest_paths;
use crate::problem::Matrix;

/// Non-metric costs; by turns asymmetric, and with missing arcs.
fn random_matrix(seed: u64, nodes: usize) -> Matrix {
    let mut rng = Rng::with_seed(seed);
    let highest = [4, 100, 9_000_000_000][seed as usize % 3];
    let drawn = Matrix::from_fn(nodes, |_, _| {
        if seed.is_multiple_of(5) && rng.u8(..4) == 0 { MISSING } else { rng.i64(0..highest) }
    });
    Matrix::from_fn(nodes, |i, j| {
        if i == j {
            0
        } else if seed.is_multiple_of(2) {
            drawn.cost(i, j)
        } else {
            drawn.cost(i.min(j), i.max(j))
        }
    })
}

fn best_order(matrix: &Matrix, cities: &[usize]) -> Cost {
    cities
        .iter()
        .copied()
        .permutations(cities.len())
        .map(|order| matrix.route_cost(&order))
        .min()
        .unwrap()
}

#[test]
fn the_exact_check_turns_at_the_optimum() {
    for seed in 0..600 {
        let matrix = random_matrix(seed, 2 + seed as usize % 7);
        let cities = (1..matrix.size()).collect_vec();
        let optimum = best_order(&matrix, &cities);
        let check = |limit| {
            within(&matrix, &cities, limit, &Deadline::never())
                .unwrap()
                .map(|route| matrix.route_cost(&route))
        };
        assert_eq!(
            (check(optimum - 1), check(optimum)),
            (None, Some(optimum).filter(|&cost| cost < MISSING)),
            "{matrix:?}"
        );
    }
}

#[test]
fn the_exact_check_respects_its_deadline() {
    let (matrix, passed) = (random_matrix(1, 60), Deadline::after(std::time::Duration::ZERO));
    assert_eq!(within(&matrix, &(1..60).collect_vec(), 1, &passed), Err(OutOfTime));
}

#[test]
fn insertion_is_exact_to_the_last_unit_under_shortest_paths() {
    for seed in (0..400).filter(|seed| seed % 5 != 0) {
        let direct = random_matrix(seed, 18);
        let rows = (0..18)
            .map(|from| {
                shortest_paths(18, from, |i, j| direct.cost(i, j), &Deadline::never()).unwrap()
            })
            .collect_vec();
        let metric = Rc::new(Matrix::from_fn(18, |i, j| rows[i][j]));
        let (cities, others) = ((1..6).collect_vec(), (6..18).collect_vec());
        let with = |city: usize| best_order(&metric, &[&cities[..], &[city]].concat());
        let limit = with(6);
        assert!(
            matches!(Inserter::new(Rc::clone(&metric), limit).fit(&[1, 2, 3, 4, 5, 6]), Fit::Yes(route) if metric.route_cost(&route) == limit)
        );
        assert!(matches!(
            Inserter::new(Rc::clone(&metric), limit - 1).fit(&[1, 2, 3, 4, 5, 6]),
            Fit::No
        ));

        let mut inserter = Inserter::new(Rc::clone(&metric), limit);
        let misfits = inserter.misfits(&cities, others.clone());
        assert_eq!(misfits, others.into_iter().filter(|&city| with(city) > limit).collect_vec());
        for misfit in misfits {
            let conflict = [inserter.shrink(&cities, misfit), vec![misfit]].concat();
            assert!(best_order(&metric, &conflict) > limit);
        }
    }
}

#[test]
fn the_heuristic_visits_every_city_and_kicks_improve_on_it() {
    use crate::problem::{Instance, Rules, Salesmen};

    let (mut rng, never) = (fastrand::Rng::with_seed(9), &Deadline::never());
    let points = (0..500).map(|_| [rng.f64(), rng.f64()]).collect_vec();
    let rules = Rules::new(Salesmen::Exactly(1));
    let problem = Problem::new(Instance::from_points(&points).unwrap(), rules).unwrap();
    let route = heuristic(&problem, &Neighbours::new(&problem, never).unwrap(), never).unwrap();
    let matrix = Matrix::in_time(&problem, never).unwrap();
    let (kicked, cost) = guided(&matrix, &matrix, (2000, 0), &mut rng);
    for route in [&route, &kicked] {
        assert!(route.iter().copied().sorted().eq(problem.cities()));
    }
    assert_eq!(cost, problem.route_cost(&kicked));
    assert!((0.95..1.0).contains(&(cost as f64 / problem.route_cost(&route) as f64)));
}
