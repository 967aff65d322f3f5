"""Every benchmark of speed, one after another, as Markdown.

    python benchmarks/run.py [NAME ...] [--quick] [--against CHECKOUT] [--piranha PREFIX] [--peers PYTHON]

What needs a peer that is not installed is skipped, with the reason. Each benchmark is also a script of its
own, with more options. docs/performance.md says how to install the peers.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from timing import ROOT, importing_from, use_threads


class Benchmark(NamedTuple):
    quick: str | None = None  # its arguments under --quick; None leaves it out
    needs: str | None = None  # a module of the extra "bench"
    options: Mapping[str, str] = {}  # our options that it takes, and its names for them
    peers: str | None = None  # those that come with --peers


BENCHMARKS = {
    "workloads": Benchmark(
        "lunar-low-order lunar-20-terms fourier-cut elliptic-expansion radius-thousand-points --rounds 2",
        options={"against": "--against", "piranha": "--piranha"},
    ),
    "ladder": Benchmark("--quick --sizes 20 500", needs="flint"),
    "fields": Benchmark(),
    "real_products": Benchmark(needs="flint"),
    "scaling": Benchmark(),
    "cold_start": Benchmark("import", options={"against": "--against"}),
    "theory_profiles": Benchmark("cayley"),
    "save_and_load": Benchmark(),
    "propagator": Benchmark(needs="sgp4"),
    "planetary": Benchmark("--quick", options={"peers": "--celmech"}, peers="celmech"),
    "libration": Benchmark("--quick", options={"peers": "--peers"}, peers="celmech and hiten"),
    "delaunay_orders": Benchmark("7"),
}


def succeeds(name: str, options: argparse.Namespace) -> bool:
    benchmark = BENCHMARKS[name]
    print(f"\n## {name}\n", flush=True)
    if benchmark.needs and not find_spec(benchmark.needs):
        print(f'Skipped: {benchmark.needs} is not installed; `pip install -e ".[bench]"` adds it.')
        return True
    if options.quick and benchmark.quick is None:
        print("Skipped: it has no quick form.")
        return True
    if benchmark.peers and not options.peers:
        print(f"The comparison with {benchmark.peers} is skipped: no --peers PYTHON was given.\n", flush=True)
    arguments = (benchmark.quick or "").split() if options.quick else []
    for ours, its in benchmark.options.items():
        if value := getattr(options, ours):
            arguments += [its, value]
    script = Path(__file__).with_name(f"{name}.py")
    return subprocess.run([sys.executable, script, *arguments], env=importing_from(ROOT)).returncode == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", help="any of:\n" + "\n".join(BENCHMARKS))
    parser.add_argument("--quick", action="store_true", help="only the small cases")
    parser.add_argument("--against", metavar="CHECKOUT", help="time another version of this package too")
    parser.add_argument("--piranha", metavar="PREFIX", help="where Piranha is (default: build/piranha)")
    parser.add_argument("--peers", metavar="PYTHON", help="the Python that has celmech and hiten")
    options = parser.parse_args()
    if unknown := set(options.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {min(unknown)}; these are: {' '.join(BENCHMARKS)}")
    use_threads(1)
    if failed := [name for name in options.names or BENCHMARKS if not succeeds(name, options)]:
        raise SystemExit(f"these failed: {' '.join(failed)}")


if __name__ == "__main__":
    main()
