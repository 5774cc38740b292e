use itertools::Itertools;

use super::{FileSolver, Proof, Solver};
use crate::deadline::Deadline;
use crate::formula::Weight;
use crate::formula::pb::PbEncoding;

type Clause = Vec<i64>;

fn solve(text: &str, encoding: PbEncoding) -> (Proof, Vec<(Weight, String)>) {
    let solver = Solver::new(encoding, 0, Deadline::never());
    let mut models = Vec::new();
    let mut loaded = FileSolver::load(solver, text.as_bytes()).unwrap();
    let proof = loaded.minimise(|cost, model| models.push((cost, model.to_bits()))).unwrap();
    (proof, models)
}

#[test]
fn random_grouped_formulas_reach_the_enumerated_optimum() {
    const VARIABLES: i64 = 8;
    let mut rng = fastrand::Rng::with_seed(2);
    for &encoding in PbEncoding::ALL.iter().cycle().take(1000) {
        let mut clause = |lengths: std::ops::Range<usize>| -> Clause {
            let length = rng.usize(lengths);
            (0..length).map(|_| rng.i64(1..=VARIABLES) * if rng.bool() { 1 } else { -1 }).collect()
        };
        let hard: Vec<Clause> = (0..12).map(|i| clause(2..3 + i % 2)).collect();
        let clauses: Vec<Clause> = (0..14).map(|i| clause(i.min(1)..3)).collect();
        let soft: Vec<_> =
            clauses.into_iter().map(|c| (rng.u64(1..4), rng.u64(0..300), c)).collect();
        let text = hard
            .iter()
            .map(|c| format!("h {} 0", c.iter().join(" ")))
            .chain(soft.iter().map(|(g, w, c)| format!("o{g} {w} {} 0", c.iter().join(" "))))
            .join("\n");
        let cost = |bits: u32| {
            let holds = |c: &Clause| c.iter().any(|&l| (bits >> (l.abs() - 1) & 1 == 1) == (l > 0));
            let paid =
                |group| soft.iter().filter(|s| s.0 == group && !holds(&s.2)).map(|s| s.1).sum();
            hard.iter().all(holds).then(|| (1..4).map(paid).max().unwrap())
        };
        let optimum: Option<Weight> = (0..1 << VARIABLES).filter_map(cost).min();

        let (proof, models) = solve(&text, encoding);
        assert_eq!(models.last().map(|model| model.0), optimum, "{encoding:?}\n{text}");
        assert_eq!(proof == Proof::Optimum, optimum.is_some());
        for (reported, bits) in models {
            let bits = u32::from_str_radix(&bits.chars().rev().join(""), 2).unwrap();
            assert_eq!(cost(bits), Some(reported));
        }
    }
}

#[test]
fn the_first_model_obeys_its_comment_and_later_ones_do_not() {
    let formula = "h 1 2 0\n5 -1 0\n3 -2 0\n";
    let (_, models) = solve(&format!("c first-model 1 -2 0\n{formula}"), PbEncoding::default());
    assert_eq!(models, [(5, "10".to_owned()), (3, "01".to_owned())]);
    let (proof, models) =
        solve(&format!("c first-model -1 -2 0\n{formula}"), PbEncoding::default());
    assert_eq!((proof, models.last().unwrap().0), (Proof::Optimum, 3));
}
