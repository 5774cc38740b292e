//! Seeded mutation, which needs no special compiler and so runs with the other tests.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

const MUTANTS: usize = 4000;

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
pub fn fuzz(samples: &[&str], accepts: &dyn Fn(&[u8]) -> bool) {
    for sample in samples {
        assert!(accepts(sample.as_bytes()), "{sample}");
    }
    let (mut rng, mut counts) = (Rng::with_seed(0), [0; 2]);
    for _ in 0..MUTANTS {
        let mut bytes = samples[rng.usize(..samples.len())].as_bytes().to_vec();
        for _ in 0..rng.u8(1..5) {
            mutate(&mut bytes, samples, &mut rng);
        }
        let accepted = catch_unwind(AssertUnwindSafe(|| accepts(&bytes)));
        counts[usize::from(accepted.unwrap_or_else(|_| panic!("{}", bytes.escape_ascii())))] += 1;
    }
    assert!(counts.iter().all(|&count| count > 0));
}
