//! The solvers that Debian packages, and IBM's. `make test-debian` runs these.

use crate::oracle::{Case, assert_all_proven};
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
#[ignore = "needs `mtsp solvers --install cp-optimizer`"]
fn ibm_cp_optimizer_proves_optima() {
    assert_all_proven(
        "--method cp --solver cp-optimizer",
        (0..4).flat_map(|round| cases(round, 6)),
    );
}
