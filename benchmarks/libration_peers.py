"""The peers' side of benchmarks/libration.py, which runs this file with the peers' own Python.

It reads one problem as JSON, and prints a line of JSON for each degree until the next would take too long.
"""

from __future__ import annotations

import importlib
import json
import logging
import sys
import time
from collections.abc import Callable
from typing import Any

Problem = dict[str, Any]


def hiten(problem: Problem, degree: int) -> float:
    """The centre manifold at L1. Returns the factor of q2**4."""
    system = importlib.import_module("hiten").System.from_mu(problem["mu"])
    hamiltonian = system.get_libration_point(1).get_center_manifold(degree).compute()
    base = importlib.import_module("hiten.algorithms.polynomial.base")
    places = base._create_encode_dict_from_clmo(base._init_index_tables(4)[1])
    exponents = importlib.import_module("numpy").array([0, 4, 0, 0, 0, 0])
    return float(hamiltonian.poly_H[4][base._encode_multiindex(exponents, 4, places)].real)


def celmech(problem: Problem, degree: int) -> float:
    """Birkhoff's form of a Hamiltonian that is given diagonal and complex. Returns the factor of J**2."""
    module = importlib.import_module("celmech.poisson_series")
    parts = {
        n: module.PoissonSeries.from_PSTerms(
            [module.PSTerm(complex(a, b), k[:2], k[2:], [], []) for a, b, k in problem["terms"][str(n)]]
        )
        for n in range(2, degree + 1)
    }
    rates = importlib.import_module("numpy").array(problem["frequencies"])
    _, normal = module.birkhoff_normalize(rates, parts, degree)
    return float(sum(term.C.real for term in normal[4].terms if tuple(term.k) == (0, 2)))


def climb(work: Callable[[Problem, int], float], problem: Problem) -> None:
    work(problem, 4)  # imports and compiles
    times: list[float] = []
    for degree in range(8, problem["highest"] + 1, 2):
        start = time.process_time()
        check = work(problem, degree)
        times.append(time.process_time() - start)
        print(json.dumps({"degree": degree, "seconds": times[-1], "check": check}), flush=True)
        # Each step costs at least twice the last.
        if 2 * times[-1] > problem["seconds"]:
            break


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    climb({"hiten": hiten, "celmech": celmech}[sys.argv[1]], json.load(sys.stdin))
