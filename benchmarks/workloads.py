"""The standard workloads, beside FLINT and Piranha in the same run, with every checksum checked.

    python benchmarks/workloads.py [CASE ...]

Piranha is installed from conda-forge and built on first use, which needs micromamba and g++.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from operator import mul
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from peers import PYTHON_DRIVERS, Peers
from timing import best_time, shown

import poisson as ps

ROOT = Path(__file__).resolve().parents[1]
CASES = [*PYTHON_DRIVERS, "import", "threads", "fields"]
QUICK_ROUNDS = 10


def engine_call(case: str, operands: Any) -> Callable[[], Any]:
    """The public call that is timed. As for the peers, building the operands is not."""
    if case == "W5":
        ring = ps.Ring("e", "M", order=operands.W5_DEGREE)
        return lambda: ps.elliptic.radius_cos(-3, 2, ring["e"], ring["M"])
    if case == "W7":
        given = operands.ephemeris()
        series = converted(given, field="float")
        values = dict(zip(given.variables + given.angles, np.array(operands.epochs()).T, strict=True))
        return lambda: series.evaluate(**values)
    options = {"field": "float"} if case.startswith("W4") else {"order": operands.W3_DEGREE.get(case)}
    a, b = (converted(operands.OPERANDS[operands.STEM[case] + side](), **options) for side in ("_a", "_b"))
    if case == "W4cut":
        ring = a.ring.replace(cutoff=operands.W4_CUT)
        a, b = ring(a), ring(b)
    return lambda: a * b


def converted(given: Any, **options: Any) -> ps.Series:
    ring = ps.Ring(given.variables, given.angles, **options)
    return ring.from_terms((c, exponents, k, kind) for c, exponents, kind, k in given.terms)


def require_checksum(case: str, result: Any, operands: Any) -> None:
    terms = result.tolist() if case == "W7" else ((c, n, kind, k) for c, n, k, kind in result.terms())
    is_right, checksum = operands.check(case, terms)
    if not is_right:
        raise SystemExit(f"{case}: wrong checksum {checksum}")


def import_times(modules: list[str], rounds: int) -> list[float]:
    code = "import time; start = time.perf_counter(); import {}; print(time.perf_counter() - start)"
    # As after an installation, the bytecode is cached.
    with TemporaryDirectory() as folder:
        python = [sys.executable, "-E", "-X", f"pycache_prefix={folder}", "-c"]
        turns = [
            [float(subprocess.check_output([*python, code.format(x)])) for x in modules]
            for _ in range(rounds)
        ]
    return [min(times) for times in zip(*turns, strict=True)]


def one_and_two_threads(work: Callable[[], Any]) -> list[float]:
    """Timed in turns, so that a change in the machine's speed falls on both."""
    times: dict[str, list[float]] = {"1": [], "2": []}
    for threads in [*times] * QUICK_ROUNDS:
        os.environ["POISSON_THREADS"] = threads
        times[threads].append(best_time(work, 1, warm_seconds=0)[0])
    return [min(each) for each in times.values()]


def field_times(operands: Any) -> dict[str, float]:
    """W4cut in each inexact field, timed in turns.

    The factors are scaled by a number and by its reciprocal, which fills every part and every bit of their
    coefficients and leaves the product as it was.
    """
    a, b = (converted(operands.OPERANDS["w4" + side](), field="float") for side in ("_a", "_b"))
    fields: dict[str, tuple[str, int | None, Any]] = {
        "real": ("float", None, 1),
        "complex": ("complex", None, 0.6 + 0.8j),
        "200 bits": ("float", 200, Fraction(100, 101)),
        "complex, 200 bits": ("complex", 200, 0.6 + 0.8j),
    }
    calls, real = {}, a.ring.replace(cutoff=operands.W4_CUT)
    for name, (field, precision, factor) in fields.items():
        ring = real.replace(field=field, precision=precision)
        filler = Fraction(102, 103) if precision and field == "complex" else 1
        calls[name] = partial(mul, ring(a) * factor * filler, ring(b) / factor / filler)
        difference = calls[name]() - ring(real(a) * real(b))
        if any(abs(term.coefficient) > 2 * operands.W4_CUT for term in difference.terms()):
            raise SystemExit(f"W4cut, {name}: the product is not the real one")
    turns = [[best_time(call, 1, warm_seconds=0)[0] for call in calls.values()] for _ in range(QUICK_ROUNDS)]
    return dict(zip(calls, map(min, zip(*turns, strict=True)), strict=True))


def report(case: str, threads: int, own: float, others: dict[str, float]) -> None:
    ratios = "; ".join(f"{name} {shown(time)} ({time / own:.3g}×)" for name, time in others.items())
    print(f"| {case} | {threads} | {shown(own)} | {ratios} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"any of {' '.join(CASES)} (default: all)")
    parser.add_argument("--threads", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--repeats", type=int, default=4, help="timed calls in each turn")
    parser.add_argument("--rounds", type=int, default=1, help="turns for each side, if the machine is noisy")
    parser.add_argument(
        "--peers", type=Path, default=ROOT.parent / "shared" / "peers", help="the drivers' folder"
    )
    parser.add_argument(
        "--piranha", type=Path, default=ROOT / "build" / "piranha", help="where to build Piranha"
    )
    parser.add_argument("--no-piranha", action="store_true")
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - set(CASES):
        parser.error(f"there is no workload {min(unknown)}")
    if not (arguments.peers / "operands.py").is_file():
        parser.error(f"the operands and drivers are not in {arguments.peers}; name their folder with --peers")
    peers = Peers(arguments.peers, None if arguments.no_piranha else arguments.piranha, arguments.repeats)

    print("| Work | Threads | poisson | Peers (their time over ours) |\n| --- | --- | --- | --- |")
    for case in arguments.cases or CASES:
        if case == "import":
            own, numpy = import_times(["poisson", "numpy"], 2 * QUICK_ROUNDS)
            report(case, 1, own, {"NumPy": numpy})
            continue
        if case == "threads":
            for name in "W3", "W3big":
                one, two = one_and_two_threads(engine_call(name, peers.operands))
                report(name, 2, two, {"itself on one thread": one})
            continue
        if case == "fields":
            os.environ["POISSON_THREADS"] = "1"
            times = field_times(peers.operands)
            report("W4cut in other fields", 1, times.pop("real"), times)
            continue
        work, checked = engine_call(case, peers.operands), None
        for threads in arguments.threads:
            os.environ["POISSON_THREADS"] = str(threads)
            turns = []
            for _ in range(arguments.rounds):
                own, result = best_time(work, arguments.repeats)
                if checked is None or not np.all(result == checked):
                    require_checksum(case, result, peers.operands)
                checked = result
                turns.append({"own": own} | peers.times(case, threads))
            least = {name: min(turn[name] for turn in turns) for name in turns[0]}
            report(case, threads, least.pop("own"), least)


if __name__ == "__main__":
    main()
