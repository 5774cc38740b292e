//! The solvers that Debian packages, and IBM's. `make test-debian` runs these.

use crate::oracle::{Case, assert_all_proven};
use crate::program::Sandbox;
use crate::solvers::cases;

#[test]
#[ignore = "needs Debian's solvers"]
fn sat_and_pb_solvers_prove_optima() {
    for (solver, round) in
        ["cadical", "cryptominisat", "picosat", "minisat", "minisat+", "clasp", "sat4j"]
            .into_iter()
            .zip(0..)
    {
        assert_all_proven(
            &format!("--method maxsat --solver {solver}"),
            cases(round, 5).map(Case::rounded),
        );
    }
}

#[test]
#[ignore = "needs Debian's solvers"]
fn cbc_proves_optima() {
    assert_all_proven("--method mip --solver cbc", (0..4).flat_map(|round| cases(round, 6)));
}

#[test]
#[ignore = "needs Debian's solvers"]
fn clasp_refusing_large_weights_is_a_crash_in_its_own_words() {
    let run = Sandbox::new().run("solve capitals.csv -m 2 --method maxsat --solver clasp");
    run.fails(1, "clasp crashed (exit status: 65): *** ERROR: (clasp): ");
}

#[test]
#[ignore = "needs `mtsp solvers --install cp-optimizer`"]
fn ibm_cp_optimizer_proves_optima() {
    assert_all_proven(
        "--method cp --solver cp-optimizer",
        (0..4).flat_map(|round| cases(round, 6)),
    );
}
