"""Run HiGHS, which PyPI has only as a library, and answer in the `values` dialect.

Usage: highs_adapter.py MODEL.lp SECONDS THREADS SEED
"""

import math
import sys
import time
from collections.abc import Iterable

import highspy

Status = highspy.HighsModelStatus


def print_solution(names: list[str], values: Iterable[float], cost: float) -> None:
    """Print an assignment at once, so that it survives whatever happens to this process."""
    pairs = (f"{name}={value:.9g}" for name, value in zip(names, values, strict=True) if value)
    print(f"o {cost!r}\nv {' '.join(pairs)}", flush=True)


def main(path: str, seconds: str, threads: str, seed: str) -> None:
    """Solve to a gap of zero: HiGHS's own "optimal" allows a hundredth of a percent."""
    deadline = time.monotonic() + float(seconds)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    if highs.readModel(path) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {path}")
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", 0.0)
    highs.setOptionValue("threads", int(threads))
    highs.setOptionValue("random_seed", int(seed))
    highs.setOptionValue("time_limit", max(deadline - time.monotonic(), 0.01))
    names = list(highs.getLp().col_names_)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: print_solution(
            names, event.data_out.mip_solution, event.data_out.objective_function_value
        )
    )
    highs.run()

    status, info = highs.getModelStatus(), highs.getInfo()
    has_solution = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    if has_solution:
        print_solution(names, highs.getSolution().col_value, info.objective_function_value)
    if math.isfinite(info.mip_dual_bound):
        print(f"b {info.mip_dual_bound!r}")
    if status == Status.kOptimal:
        print("s OPTIMUM FOUND")
    elif status in (Status.kInfeasible, Status.kUnboundedOrInfeasible):
        # No length is negative, so no model is unbounded.
        print("s UNSATISFIABLE")
    elif status == Status.kTimeLimit:
        print("s SATISFIABLE" if has_solution else "s UNKNOWN")
    else:
        sys.exit(f"HiGHS stopped with {highs.modelStatusToString(status)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
