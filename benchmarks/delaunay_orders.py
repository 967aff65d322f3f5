"""The cost and the accuracy of Delaunay's theory, for docs/theories/delaunay.md.

python benchmarks/delaunay_orders.py [ORDER ...] [--masses] [--accuracy] [--elp FOLDER]

Each order is derived in a process of its own, after an order that loads the kernels. Its peer in the same run
is Musen's numerical solution of the Moon. With --accuracy, the two are also compared at each even order.
"""

from __future__ import annotations

import argparse
import math
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import poisson as ps
from theories import delaunay
from theories.delaunay.against_musen import moon_by_musen, worst_term
from theories.delaunay.orbit import Motion

ARCSECOND = math.pi / 648_000
MEAN_MOTION = 1732559343.18  # arcseconds a century
WARMING_ORDER = 9


def measure(order: int, options: argparse.Namespace) -> None:
    delaunay.solve(WARMING_ORDER)
    wall, cpu = time.perf_counter(), time.process_time()
    theory = delaunay.solve(order, masses=options.masses)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"{theory}\n  {cpu:.1f} CPU s, {wall:.1f} s on the clock, {peak / 1e9:.2f} GB", flush=True)

    start = time.process_time()
    satellite, numerical = moon_by_musen(options.masses)
    print(f"  {cpu / (time.process_time() - start):.2f} times the CPU time of Musen's solution", flush=True)
    if options.accuracy:
        for lower in sorted({7, *range(10, order, 2), order} & set(range(order + 1))):
            compare(theory.truncate(lower), satellite, numerical, options.elp)


def compare(
    theory: delaunay.Theory, satellite: delaunay.Satellite, numerical: Motion, elp: Path | None
) -> None:
    """The worst terms in arcseconds, and the rates in arcseconds a century, summed in each way."""
    print(f"  order {theory.order}")
    for parameter in ("m", "hill"):
        motion = theory.at(satellite, parameter=parameter)
        errors = [worst_term(motion[i], numerical[i]) / ARCSECOND for i in range(3)]  # type: ignore[arg-type]
        print(f"    longitude, latitude, a/r less Musen's, in {parameter}:", *(f"{x:.2g}" for x in errors))
        if elp:
            motion = theory.at(delaunay.MOON, parameter=parameter)
            errors = [
                worst_term(getattr(motion, name) / ARCSECOND, ps.published.read(elp / file)[name])
                for file, name in (("ELP1", "longitude"), ("ELP2", "latitude"))
            ]
            print(f"    longitude, latitude less ELP's, in {parameter}:", *(f"{x:.2g}" for x in errors))
    for method in ("m", "hill", "pade"):
        perigee, node = theory.rates(satellite, method=method)
        errors = [(perigee - numerical.perigee) * MEAN_MOTION, (node - numerical.node) * MEAN_MOTION]
        print(f"    perigee, node less Musen's, by {method}:", *(f"{x:.3g}" for x in errors), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("orders", nargs="*", type=int, default=[7, 12, 16], metavar="ORDER")
    parser.add_argument("--masses", action="store_true", help="carry the masses of Moon and Earth")
    parser.add_argument("--accuracy", action="store_true", help="compare with Musen's solution")
    parser.add_argument("--elp", type=Path, metavar="FOLDER", help="and with the files ELP1 and ELP2 there")
    options = parser.parse_args()
    for order in options.orders:
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            pool.submit(measure, order, options).result()


if __name__ == "__main__":
    main()
