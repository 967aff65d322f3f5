"""What a new process costs: the import, each table, the first compiling and the first `regenerate`.

    python benchmarks/cold_start.py [WORK ...] [--against CHECKOUT]

Times are CPU seconds on one thread. Bytecode and kernels are cached, as after a first use, except for
"compiling" and "regenerate". With another checkout, only the tables that both have are timed.
"""

from __future__ import annotations

import argparse
import resource
import subprocess
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import ROOT, importing_from, least_in_turns, print_heading, print_row, shown, use_threads

PARTS = ["import", "compiling", "regenerate", "tables"]
IMPORT_ROUNDS = 15
IMPORT = "import time; start = time.process_time(); import {}; print(time.process_time() - start)"
LIST_TABLES = "from poisson.tabulation.catalogue import discover; print(*discover().definitions)"
LARGE_PRODUCT = "import poisson as ps; s = ps.Ring('x y z')('1 + x + y + z') ** 25; len(s * s)"


def output(checkout: Path, arguments: Sequence[str], **settings: str) -> str:
    environment = importing_from(checkout) | settings
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    done = subprocess.run([sys.executable, "-P", *arguments], env=environment, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{' '.join(arguments)} failed in {checkout}:\n{done.stderr}")
    return done.stdout


def process_seconds(checkout: Path, arguments: Sequence[str], **settings: str) -> float:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    output(checkout, arguments, **settings)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def import_seconds(checkout: Path, module: str) -> float:
    return float(output(checkout, ["-c", IMPORT.format(module)]))


def compiling_seconds(checkout: Path) -> float:
    with TemporaryDirectory() as empty:
        return process_seconds(checkout, ["-c", LARGE_PRODUCT], NUMBA_CACHE_DIR=empty)


def regenerating_seconds() -> float:
    with TemporaryDirectory() as empty:
        command = ["-m", "poisson", "regenerate", "--output", f"{empty}/tables"]
        return process_seconds(ROOT, command, NUMBA_CACHE_DIR=empty, XDG_CACHE_HOME=empty)


def report(name: str, times: Sequence[float]) -> None:
    print_row(name, shown(times[0]), *(f"{shown(other)} ({other / times[0]:.2f})" for other in times[1:]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "names", nargs="*", metavar="WORK", default=PARTS, help=f"{', '.join(PARTS)}, or a table"
    )
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="another version of this package")
    parser.add_argument("--rounds", type=int, default=3, help="runs of each table, of which the least counts")
    options = parser.parse_args()
    if options.against and not (options.against / "poisson").is_dir():
        parser.error(f"{options.against} is not a checkout of this package")
    use_threads(1)
    checkouts = [ROOT, options.against] if options.against else [ROOT]
    print_heading("Work", "poisson", *["The other checkout (its time over ours)"][: len(checkouts) - 1])
    tables = [name for name in options.names if name not in PARTS]
    if "import" in options.names:
        timers = [partial(import_seconds, checkout, "poisson") for checkout in checkouts]
        *times, numpy = least_in_turns([*timers, partial(import_seconds, ROOT, "numpy")], IMPORT_ROUNDS)
        report(f"import, {times[0] / numpy:.2f} times NumPy's", times)
    if "compiling" in options.names:
        report("compiling", [compiling_seconds(checkout) for checkout in checkouts])
    if "regenerate" in options.names:
        report("regenerate", [regenerating_seconds()])
    if "tables" in options.names:
        own, *others = (output(checkout, ["-c", LIST_TABLES]).split() for checkout in checkouts)
        tables += [name for name in own if all(name in other for other in others)]
    for name in tables:
        command = ["-m", "poisson", "table", name]
        report(
            name, least_in_turns([partial(process_seconds, x, command) for x in checkouts], options.rounds)
        )


if __name__ == "__main__":
    main()
