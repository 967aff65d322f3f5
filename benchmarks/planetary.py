"""The planetary development: its time and size by order, and celmech beside it.

    python benchmarks/planetary.py [--celmech PYTHON] [--quick]

PYTHON is the interpreter of an environment with `celmech==1.5.8 "rebound<5" "reboundx<5" ipython matplotlib`.
All times are CPU seconds, of all threads. Ours start with the kernels loaded and no factor cached.
"""

from __future__ import annotations

import argparse
import json
import math
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

ALPHA = 0.5
ELEMENTS = {"e": 0.1, "ep": 0.2, "s": 0.05, "sp": 0.15}
# (p, q, order); 0:0 is the secular part.
CASES = [(0, 0, 4), (5, 2, 5), (3, 2, 5), (5, 2, 7), (3, 2, 7), (0, 0, 8)]
QUICK_CASES = 3
LAPLACE_REPEATS = 20
MOTION_CALLS = 1000


def timed(work: Callable[[], Any], repeats: int) -> tuple[float, Any]:
    from poisson.planetary.factors import clear_caches

    best, result = math.inf, None
    for _ in range(repeats):
        result = None
        clear_caches()
        start = time.process_time()
        result = work()
        best = min(best, time.process_time() - start)
    return best, result


def our_coefficients(p: int, q: int, order: int) -> Any:
    from poisson import planetary

    return (planetary.resonance(p, q, order, multiples=[1]) if p else planetary.secular(order)).at(ALPHA)


def celmech_case(p: int, q: int, order: int) -> dict[str, float]:
    """Runs in celmech's environment. Its arguments name the inner body's perihelion and node first."""
    from celmech import disturbing_function as peer

    listed = peer.list_resonance_terms(p, p - q, max_order=order) if p else peer.list_secular_terms(0, order)
    terms = [(k, nu) for k, nu in listed if k[0] == p]
    start = time.process_time()
    literal = [peer.df_coefficient_Ctilde(*k, *nu, include_indirect=False) for k, nu in terms]
    values = [float(peer.evaluate_df_coefficient_dict(entry, ALPHA)) for entry in literal]
    seconds, total = time.process_time() - start, 0.0
    for (k, nu), value in zip(terms, values, strict=True):
        powers = [abs(m) + 2 * n for m, n in zip(k[2:], (*nu[2:], *nu[:2]), strict=True)]
        total += value * math.prod(map(pow, ELEMENTS.values(), powers))
    return {"terms": len(terms), "seconds": seconds, "sum": total}


def by_order(orders: list[int], secular_order: int) -> None:
    from poisson import planetary

    print(
        "| Case | Terms held | With their conjugates | Seconds | Peak memory so far |\n" + "| --- " * 5 + "|"
    )
    cases = [(f"Symbolic j, order {order}", partial(planetary.development, order)) for order in orders]
    for name, make in [
        *cases,
        (f"Secular, order {secular_order}", partial(planetary.secular, secular_order)),
    ]:
        seconds, series = timed(lambda make=make: make().series, 2)  # type: ignore[misc]
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
        own_conjugates = int((sum(series.column(x) != 0 for x in ("wp", "w", "op", "o")) == 0).sum())  # type: ignore
        row = f"{len(series):,} | {2 * len(series) - own_conjugates:,} | {seconds:.2f} | {peak:.2f} GB"
        print(f"| {name} | {row} |", flush=True)
        del series
    seconds, series = timed(lambda: planetary.secular(secular_order).at(ALPHA), 1)
    print(
        f"\nSecular, order {secular_order}, derived and evaluated: {len(series):,} cosines in {seconds:.2f} s"
    )
    seconds, _ = timed(lambda: planetary.laplace(5.5, 200, 0.999, 12), LAPLACE_REPEATS)
    print(f"The 12th derivative of b_(11/2)^(200) at 0.999: {1e3 * seconds:.1f} ms\n")


def beside_celmech(cases: list[tuple[int, int, int]], python: str | None) -> None:
    print("| Case | Cosines | Seconds | celmech | Ratio | Our sum | celmech's sum |\n" + "| --- " * 7 + "|")
    for p, q, order in cases:
        seconds, series = timed(partial(our_coefficients, p, q, order), 5)
        total = series.evaluate(ELEMENTS | dict.fromkeys(series.ring.angle_names, 0))
        theirs = f"| | {total:.14g} |"
        if python:
            command = [python, __file__, "--as-peer", str(p), str(q), str(order)]
            output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
            peer = json.loads(output.splitlines()[-1])
            if peer["terms"] != len(series):
                raise SystemExit(f"celmech lists {peer['terms']} terms, and we have {len(series)}")
            ratio = peer["seconds"] / seconds
            theirs = f"{peer['seconds']:.2f} | {ratio:.0f} | {total:.14g} | {peer['sum']:.14g}"
        name = f"{p}:{q}" if p else "Secular"
        print(f"| {name}, order {order} | {len(series)} | {seconds:.3f} | {theirs} |", flush=True)


def equations_of_motion() -> None:
    from poisson.orbits import Elements
    from theories.planets import System

    orbits = [Elements(1, 0.05, 0.02, 2, -0.9, -0.8), Elements(1.85, 0.06, 0.04, 0.7, 3.3, -1.5)]
    system = System([1, 1e-3, 3e-4], orbits, invariable=False)
    # The kernel is loaded on other terms, so that those of the resonance are derived in the timed call.
    system.hamiltonian(2, osculating=False).integrate([1])
    ready, model = timed(lambda: system.hamiltonian(None, [(5, 2)], 5, osculating=False), 1)
    seconds, _ = timed(lambda: [model._velocity(model._start) for _ in range(MOTION_CALLS)], 3)
    print(
        f"\nEquations of motion of 5:2, order 5: {len(model.series)} terms, ready in {ready:.2f} s, "
        f"{1e6 * seconds / MOTION_CALLS:.0f} microseconds a call"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--celmech", metavar="PYTHON")
    parser.add_argument("--quick", action="store_true", help="low orders only")
    parser.add_argument("--as-peer", nargs=3, type=int, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.as_peer:
        print(json.dumps(celmech_case(*arguments.as_peer)))
        return
    from poisson import planetary

    # Work of this size loads the kernels, and compiles them if they are not cached.
    for _ in range(0 if arguments.quick else 2):
        timed(lambda: planetary.development(13).series, 1)
    by_order(*(([4, 7], 10) if arguments.quick else ([7, 10, 12, 14], 20)))
    beside_celmech(CASES[:QUICK_CASES] if arguments.quick else CASES, arguments.celmech)
    equations_of_motion()


if __name__ == "__main__":
    main()
