"""Normal forms at the libration points: CPU time and memory, beside hiten and celmech.

    python benchmarks/libration.py [--peers PYTHON] [--quick]

PYTHON belongs to an environment with: hiten==0.5.4 celmech==1.5.8 "rebound<5" "reboundx<5" ipython.
Each peer climbs by two degrees at a time, and is compared at the highest that it finishes in a minute.
It runs on one thread, and its compiling is not counted. celmech is handed the Hamiltonian already diagonal.
"""

from __future__ import annotations

import argparse
import json
import multiprocessing
import os
import resource
import subprocess
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import poisson as ps
from theories.libration import SUN_EARTH, SUN_JUPITER, Point

PEER_SECONDS = 60
PEER_DEGREE = 24
# Enough work to load the kernels.
WARM_DEGREE = {"L1": 14, "L4": 16}


class Result(NamedTuple):
    seconds: float
    wall_seconds: float
    megabytes: float
    check: float


def derive(name: str, degree: int, precision: int | None) -> float:
    """From the mass ratio to the real normal form. Returns the coefficient that the peer reports too."""
    if name == "L1":
        manifold = Point(SUN_EARTH, name, precision).reduction(degree).centre_manifold
        return next(float(t.coefficient) for t in manifold.part(4).terms() if t.exponents[2] == 4)
    form = Point(SUN_JUPITER, name, precision).normal_form(degree).in_actions("I J")
    return next(float(t.coefficient) for t in form.terms() if t.exponents == (0, 2))


def timed(name: str, degree: int, precision: int | None) -> Result:
    warnings.simplefilter("ignore")  # that doubles run out at L4
    derive(name, WARM_DEGREE[name], precision)
    start, wall_start = time.process_time(), time.perf_counter()
    check = derive(name, degree, precision)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Result(time.process_time() - start, time.perf_counter() - wall_start, peak, check)


def measure(name: str, degree: int, precision: int | None = None) -> Result:
    """In a process of its own, so that the peak of memory is this case's."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        result = pool.submit(timed, name, degree, precision).result()
    print(
        f"{name} to degree {degree} in {precision or 53} bits: {result.seconds:.2f} s of CPU, "
        f"{result.wall_seconds:.2f} s of wall, {result.megabytes:.0f} MB",
        flush=True,
    )
    return result


def diagonal_problem(degree: int) -> dict[str, Any]:
    """L4 in the complex variables (q + ip)/sqrt(2) and their conjugates, as celmech takes it."""
    point = Point(SUN_JUPITER, "L4")
    linear, ring = point.normal_form(2), ps.Ring("a b abar bbar", field="complex")
    a, b, abar, bbar = (variable / 2**0.5 for variable in ring.variables)
    modes = {"x": a + abar, "px": ring.i * (abar - a), "y": b + bbar, "py": ring.i * (bbar - b)}
    old = {name: linear.direct(name).assume_order(None).subs(modes, into=ring) for name in modes}
    hamiltonian = point.hamiltonian(degree).assume_order(None).subs(old, into=ring)
    parts = hamiltonian.parts() | {2: hamiltonian.part(2).chop(1e-9)}
    return {
        "frequencies": linear.frequencies,
        "terms": {
            n: [(t.coefficient.real, t.coefficient.imag, t.exponents) for t in part.terms()]
            for n, part in parts.items()
        },
    }


def race(python: str, peer: str, name: str, problem: dict[str, Any], seconds: float) -> None:
    finished = subprocess.run(
        [python, "-I", str(Path(__file__).with_name("libration_peers.py")), peer],
        input=json.dumps(problem | {"highest": PEER_DEGREE, "seconds": seconds}),
        env=os.environ | {"NUMBA_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    runs = [json.loads(line) for line in finished.stdout.splitlines() if line.startswith("{")]
    print(
        f"{peer} at {name}:", ", ".join(f"degree {run['degree']} in {run['seconds']:.2f} s" for run in runs)
    )
    best = next((run for run in reversed(runs) if run["seconds"] <= seconds), runs[0])
    for precision in (None, 256) if name == "L4" else (None,):
        ours = measure(name, best["degree"], precision)
        print(
            f"  {best['seconds'] / ours.seconds:.1f} times as fast as {peer}; "
            f"a coefficient of degree 4 differs by {abs(best['check'] / ours.check - 1):.0e} of itself",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--peers", metavar="PYTHON", help="the Python that has hiten and celmech")
    parser.add_argument("--quick", action="store_true", help="low degrees, and a second for each peer")
    parser.add_argument("--only", choices=("peers", "degrees"), help="one half of the benchmark")
    arguments = parser.parse_args()
    if arguments.only == "peers" and not arguments.peers:
        parser.error("--only peers needs --peers")
    if arguments.peers and arguments.only != "degrees":
        seconds = 1 if arguments.quick else PEER_SECONDS
        race(arguments.peers, "celmech", "L4", diagonal_problem(PEER_DEGREE), seconds)
        race(arguments.peers, "hiten", "L1", {"mu": float(SUN_EARTH)}, seconds)
    if arguments.only != "peers":
        for name, degree, precision in (("L1", 24, None), ("L4", 32, 256), ("L1", 32, None)):
            measure(name, degree // 2 if arguments.quick else degree, precision)


if __name__ == "__main__":
    main()
