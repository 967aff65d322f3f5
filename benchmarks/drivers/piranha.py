"""Builds piranha.cpp against an installed Piranha, and gives it a workload."""

from __future__ import annotations

import os
import shutil
import subprocess
from pathlib import Path

from operands import Expansion, Product
from timing import threads

SOURCE = Path(__file__).with_suffix(".cpp")
INSTALL = "micromamba create -p {} -c conda-forge piranha=0.11 libboost-headers=1.88"
COMPILER = os.environ.get("CXX", "g++")


def obstacle(prefix: Path) -> str | None:
    if not (prefix / "include" / "piranha").is_dir():
        return f"it is not installed in {prefix}; `{INSTALL.format(prefix)}` puts it there"
    return None if shutil.which(COMPILER) else f"its driver needs the compiler {COMPILER}"


def built(prefix: Path) -> Path:
    program = prefix / "poisson-series-driver"
    if not program.exists() or program.stat().st_mtime < SOURCE.stat().st_mtime:
        options = ["-std=c++14", "-O3", "-march=native", "-DNDEBUG", "-w", "-pthread"]
        places = ["-isystem", f"{prefix}/include", f"-L{prefix}/lib", f"-Wl,-rpath,{prefix}/lib"]
        subprocess.run([COMPILER, *options, *places, SOURCE, "-o", program, "-lmpfr", "-lgmp"], check=True)
    return program


def command(prefix: Path, workload: Product | Expansion, folder: Path, as_poisson: bool = False) -> list[str]:
    """The factors go to files in `folder`. `as_poisson` asks for Piranha's own type of Poisson series."""
    files = [folder / "a.txt", folder / "b.txt"]
    size: float
    if isinstance(workload, Expansion):
        job, size = "kepler", workload.order
    else:
        for path, factor in zip(files, workload.factors(), strict=True):
            rows: list[tuple] = [("# variables", *factor.variables), ("# angles", *factor.angles)]
            rows += [(c, *n, kind, *k) for c, n, k, kind in factor.terms]
            path.write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
        job = "float" if workload.field == "float" else "exact" if factor.angles else "polynomials"
        size = workload.order or workload.cutoff
    return list(
        map(str, [built(prefix.resolve()), "poisson" if as_poisson else job, threads(), size, *files])
    )
