"""Keeps the generated arrays between runs. A file that is missing, stale or damaged is derived again."""

from __future__ import annotations

import contextlib
import hashlib
import io
import os
from collections.abc import Callable, Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any

import numpy as np

from poisson import PoissonError
from poisson.plugins import write_atomically
from theories.brouwer.propagator.generation import Generated, Polynomials, generate

Arrays = dict[str, Any]

# A change to any file of these packages gives the files new names.
SOURCES = ("poisson", "theories.brouwer")


def cached(order: int, higher_zonals: bool) -> Generated:
    """The series that have the perigee removed."""

    def derive() -> Arrays:
        generated = generate(order, higher_zonals)
        arrays = {"layout": generated.layout}
        for part in ("secular", "periodic"):
            arrays |= {f"{part}_{name}": array for name, array in getattr(generated, part)._asdict().items()}
        return arrays

    arrays = stored("brouwer", order, higher_zonals, derive)
    secular, periodic = (
        Polynomials(*(arrays[f"{part}_{field}"] for field in Polynomials._fields))
        for part in ("secular", "periodic")
    )
    return Generated(secular, periodic, arrays["layout"])


def stored(name: str, order: int, higher_zonals: bool, derive: Callable[[], Arrays]) -> Arrays:
    """What `derive` gives, from an earlier run if possible."""
    try:
        path = _folder() / f"{name}-{order}-j{5 if higher_zonals else 2}-{_fingerprint()}.npz"
    except (OSError, RuntimeError):
        return derive()
    # Whatever is wrong with the file, the cure is the same.
    with contextlib.suppress(Exception), path.open("rb") as file, np.load(file, allow_pickle=False) as saved:
        return dict(saved)
    arrays = derive()
    with contextlib.suppress(OSError, PoissonError):
        _write(path, arrays)
    return arrays


def _folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "poisson-series"


def _fingerprint() -> str:
    digest = hashlib.sha256()
    for package in SOURCES:
        for source in _sources(files(package)):
            digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _sources(folder: Traversable) -> Iterator[Traversable]:
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if entry.name.endswith(".py"):
            yield entry
        elif entry.name != "__pycache__" and entry.is_dir():
            yield from _sources(entry)


def _write(path: Path, arrays: Arrays) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    content = io.BytesIO()
    np.savez_compressed(content, allow_pickle=False, **arrays)
    write_atomically(path, content.getvalue())
