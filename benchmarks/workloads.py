"""The standard workloads, beside FLINT, Piranha and NumPy, with every result checked.

    python benchmarks/workloads.py [WORK ...] [--against CHECKOUT]

Each side has a process of its own, and they take turns. After a peer's time comes its ratio to ours: above 1
we are faster. A peer that is not installed is skipped.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import checksums
from drivers import piranha
from operands import WORKLOADS, Evaluation, Product
from timing import (
    ROOT,
    Worker,
    importing_from,
    least_in_turns,
    print_heading,
    print_row,
    serve,
    shown,
    use_threads,
)


def sides(name: str, options: argparse.Namespace, folder: Path) -> Iterator[tuple[str, list[str], Path]]:
    """Each side's name, its command, and the checkout that it imports."""
    workload, python = WORKLOADS[name], [sys.executable, __file__, name, "--serve"]
    yield "poisson", [*python, "poisson"], ROOT
    if options.against:
        yield "the other checkout", [*python, "poisson"], options.against
    if options.no_peers:
        return
    if isinstance(workload, Evaluation) or (isinstance(workload, Product) and workload.cutoff):
        yield "NumPy", [*python, "numpy"], ROOT
    if isinstance(workload, Evaluation):
        return
    if find_spec("flint"):
        yield "FLINT", [*python, "flint"], ROOT
    if not piranha.obstacle(options.piranha):
        yield "Piranha", piranha.command(options.piranha, workload, folder), ROOT
        # On the large products its own type is many times slower than its polynomials.
        if name == "lunar-20-terms":
            yield "Piranha's Poisson type", piranha.command(options.piranha, workload, folder, True), ROOT


def measure(name: str, options: argparse.Namespace) -> dict[str, float]:
    wanted, workers = checksums.expected(WORKLOADS[name]), {}
    with TemporaryDirectory() as folder, ExitStack() as stack:
        for side, command, checkout in sides(name, options, Path(folder)):
            workers[side] = stack.enter_context(Worker(command, importing_from(checkout)))
            if not checksums.agree(found := workers[side].numbers(), wanted):
                raise SystemExit(f"{name}: the checksum from {side} is {found}, and should be {wanted}")
        timers = [worker.seconds for worker in workers.values()]
        return dict(zip(workers, least_in_turns(timers, options.rounds), strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="WORK", help="any of:\n" + "\n".join(WORKLOADS))
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="another version of this package")
    parser.add_argument("--piranha", type=Path, default=ROOT / "build" / "piranha", metavar="PREFIX")
    parser.add_argument("--no-peers", action="store_true")
    parser.add_argument("--threads", type=int, default=1, help="with more than 1, time by the wall clock")
    parser.add_argument("--rounds", type=int, default=5, help="turns for each side")
    parser.add_argument("--serve", choices=("poisson", "flint", "numpy"), help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := set(options.names) - set(WORKLOADS):
        parser.error(f"there is no workload {min(unknown)}; these are: {' '.join(WORKLOADS)}")
    if options.against and not (options.against / "poisson").is_dir():
        parser.error(f"{options.against} is not a checkout of this package")
    if min(options.threads, options.rounds) < 1:
        parser.error("--threads and --rounds must be at least 1")
    if options.serve:
        serve(*import_module(f"drivers.with_{options.serve}").driver(WORKLOADS[options.names[0]]))
        return
    use_threads(options.threads)
    if not options.no_peers and not find_spec("flint"):
        print('FLINT is skipped: it is not installed; `pip install -e ".[bench]"` adds it.\n')
    if not options.no_peers and (obstacle := piranha.obstacle(options.piranha)):
        print(f"Piranha is skipped: {obstacle}.\n")
    print_heading("Work", "poisson", "Others (their time over ours)")
    for name in options.names or WORKLOADS:
        times = measure(name, options)
        own = times.pop("poisson")
        print_row(
            name, shown(own), "; ".join(f"{side} {shown(t)} ({t / own:.3g})" for side, t in times.items())
        )


if __name__ == "__main__":
    main()
