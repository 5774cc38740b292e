//! Mutation fuzzing of every parser: none may panic, whatever it is fed.
//!
//! Each test makes a few thousand seeded mutants. `MTSP_FUZZ_SECONDS` makes it go on for that long.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::certificate::Certificate;
use crate::deadline::Deadline;
use crate::encoding::{self, Stamp};
use crate::external::{AnswerParser, Dialect};
use crate::formula::pb::PbEncoding;
use crate::input::tours::Listing;
use crate::input::{self, ReadOptions};
use crate::maxsat::{FileSolver, Solver};
use crate::problem::{Problem, Rules, Salesmen, Solution};

const MUTANTS: usize = 4000;
const TOWN: &str = include_str!("../examples/old-town.csv");

/// Pieces that parsers are apt to trip over.
const TOKENS: [&str; 26] = [
    "-1",
    "0",
    "1",
    "2",
    "-",
    "1e308",
    "1e-320",
    "nan",
    "inf",
    "9223372036854775807",
    "-9223372036854775808",
    "4294967296",
    "99999",
    "\n",
    "\r",
    "\t",
    " ",
    ",",
    ";",
    ":",
    "\"",
    "é",
    "\u{FEFF}",
    "[]",
    "null",
    "EOF",
];

fn mutate(bytes: &mut Vec<u8>, samples: &[&str], rng: &mut Rng) {
    let start = rng.usize(..=bytes.len());
    let end = (start + rng.usize(..12)).min(bytes.len());
    let word_end =
        start + bytes[start..].iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
    let donor = samples[rng.usize(..samples.len())].as_bytes();
    let (range, replacement) = match rng.u8(..8) {
        0 => (start..end, Vec::new()),
        1 => (start..bytes.len(), Vec::new()),
        2 => (start..end, vec![rng.u8(..)]),
        3 => (
            start..start,
            donor[rng.usize(..donor.len())..].iter().copied().take(rng.usize(..60)).collect(),
        ),
        4 => (start..word_end, rng.u8(..12).to_string().into_bytes()),
        _ => (start..word_end, TOKENS[rng.usize(..TOKENS.len())].into()),
    };
    bytes.splice(range, replacement);
}

/// `accepts` says whether its input was valid. Both answers must occur, or the samples are stale.
fn fuzz(samples: &[&str], accepts: impl Fn(&[u8]) -> bool) {
    assert!(samples.iter().all(|sample| accepts(sample.as_bytes())));
    let seconds = std::env::var("MTSP_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let (started, mut rng, mut counts) = (Instant::now(), Rng::with_seed(seconds), [0; 2]);
    while counts[0] + counts[1] < MUTANTS || started.elapsed() < Duration::from_secs(seconds) {
        let mut bytes = samples[rng.usize(..samples.len())].as_bytes().to_vec();
        (0..rng.u8(1..5)).for_each(|_| mutate(&mut bytes, samples, &mut rng));
        let accepted = catch_unwind(AssertUnwindSafe(|| accepts(&bytes)));
        counts[usize::from(accepted.unwrap_or_else(|_| panic!("{}", bytes.escape_ascii())))] += 1;
    }
    println!("{} refused, {} accepted", counts[0], counts[1]);
    assert!(counts.iter().all(|&count| count > 0));
}

fn problem(bytes: &[u8], salesmen: usize) -> Option<Problem> {
    let read = input::read_instance_from(bytes, "", &ReadOptions::default()).ok()?;
    Problem::new(read.instance, Rules::new(Salesmen::Exactly(salesmen))).ok()
}

#[test]
fn instances() {
    let samples = [
        include_str!("../examples/orchard.tsp"),
        TOWN,
        "id;name;lat;lon\n1;a;47,5;8,5\n2;\"b;c\";46;6,1\n3;d;50;-6\n",
        "t ATT 3 2\n1 0 0\n2 3.5 4\n3 1 2\n",
        "0 1.5 2\n1.5 0 inf\n2 3 0\n",
        "DIMENSION: 3\nVEHICLES: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_DATA_FORMAT: EDGE_LIST\n\
         EDGE_WEIGHT_SECTION\n1 2 3\nEDGE_DATA_SECTION\n1 2\n2 3\n-1\nDISPLAY_DATA_SECTION\n1 0 0\n2 1 1\n3 2 0\nDEPOT_SECTION\n2 -1\n",
    ];
    fuzz(&samples, |bytes| {
        let Some(problem) = problem(bytes, 1) else { return false };
        // Whatever is accepted must also be safe to compute with.
        let search = crate::search::Search::new(&problem, &Deadline::never());
        let solution = Solution::new(&problem, search.split(None));
        assert!(solution.map_or(!problem.is_complete(), |solution| solution.value().is_finite()));
        true
    });
}

#[test]
fn solutions() {
    let town = problem(TOWN.as_bytes(), 2).unwrap();
    let samples = [
        include_str!("../tests/data/v1/tours.json"),
        "TOUR_SECTION\n1 2 3 8 7 6 4 5\n-1\n",
        "Route #1: 1 2\nRoute #2: 6 5 3 4\nCost 3\n",
        "1 2 3 1 (#2) Cost: 1\n1 7 6 4 5 1 (#4) Cost: 2\n",
        "tour,stop,id\n1,0,Depot\n1,1,Market\n",
    ];
    fuzz(&samples, |bytes| {
        let listing = Listing::parse(&String::from_utf8_lossy(bytes)).ok();
        listing.is_some_and(|listing| {
            listing.routes(town.instance()).map(|routes| listing.validate(&town, routes)).is_ok()
        })
    });
}

#[test]
fn wcnf() {
    let samples = [
        "c first-model 1 0\nh 1 -2 0\nh 2 3 0\no1 17 -3 0\no 2 4 -1 -2 0\n3 -1 0\n",
        "p wcnf 2 3 9\n9 1 2 0\n4 -1 0\n5 -2 0\n",
        "p cnf 2 1\n1 2 0\n",
    ];
    fuzz(&samples, |bytes| {
        let solver = Solver::new(PbEncoding::default(), 0, Deadline::never());
        FileSolver::load(solver, bytes).is_ok_and(|mut loaded| loaded.minimise(|_, _| ()).is_ok())
    });
}

#[test]
fn solver_output() {
    let town = problem(TOWN.as_bytes(), 2).unwrap();
    let samples = [
        include_str!("../tests/data/v1/relative.out"),
        "o 3\ns SATISFIABLE\nv 1 -2 3\nv x4 0\n",
        "SAT\n1 -2 0\n",
        "b 2.5\nv x_0_1=1 x_1_0=0.99 u_1=3\ns OPTIMUM FOUND\n",
        "Optimal - objective value 3\n 0 x_0_1 1 0\n** 1 x_1_0 1 0\n",
        " ! CP Optimizer\n ! Search completed, 1 solution found.\n ! Best bound : 4\nnext_0_1 = intVar(2);\n",
    ];
    fuzz(&samples, |bytes| {
        let lines = bytes.split(|&byte| byte == b'\n');
        let dialect = lines.clone().find_map(Dialect::detect).unwrap_or_default();
        let mut parser = AnswerParser::new(dialect, 96);
        let Ok(assignments) = lines.map(|line| parser.feed(line)).collect::<Result<Vec<_>, _>>()
        else {
            return false;
        };
        let Ok((answer, last)) = parser.finish(true) else { return false };
        for task in ["relative", "three-index"]
            .map(|name| encoding::named(name).unwrap().of(&town).unwrap())
        {
            let best = assignments
                .iter()
                .chain([&last])
                .flatten()
                .filter_map(|model| task.decode(model, "").ok())
                .min_by_key(Solution::rank);
            let best = best.map(|solution| solution.cost());
            let _ = task.proven_bound(&answer, best, None, task.scale(None), "");
        }
        true
    });
}

#[test]
fn formula_stamps() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fuzz(&[include_str!("../tests/data/v1/relative.stamp")], |bytes| {
        std::fs::write(file.path(), bytes).unwrap();
        Stamp::read(file.path()).is_ok()
    });
}

#[test]
fn certificates() {
    let town = problem(TOWN.as_bytes(), 2).unwrap();
    let sample = include_str!("../tests/data/v1/proof.json");
    let verify = |bytes: &[u8]| {
        Some(
            serde_json::from_slice::<Certificate>(bytes)
                .ok()?
                .verify(&town, None)
                .ok()?
                .lower_bound,
        )
    };
    let optimum = verify(sample.as_bytes()).unwrap();
    fuzz(&[sample], |bytes| verify(bytes).inspect(|&bound| assert!(bound <= optimum)).is_some());
}
