"""Keeps the generated arrays between runs. A file that is missing, stale or damaged is derived again."""

from __future__ import annotations

import contextlib
import hashlib
import io
import os
from collections.abc import Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path

import numpy as np

from poisson import PoissonError
from poisson.plugins import write_atomically
from theories.brouwer.propagator.generation import Generated, Polynomials, generate

# A change to any file of these packages gives the files new names.
SOURCES = ("poisson", "theories.brouwer")


def cached(order: int, higher_zonals: bool) -> Generated:
    try:
        path = _folder() / f"brouwer-{order}-j{5 if higher_zonals else 2}-{_fingerprint()}.npz"
    except (OSError, RuntimeError):
        return generate(order, higher_zonals)
    # Whatever is wrong with the file, the cure is the same.
    with contextlib.suppress(Exception):
        return _read(path)
    generated = generate(order, higher_zonals)
    with contextlib.suppress(OSError, PoissonError):
        _write(path, generated)
    return generated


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


def _read(path: Path) -> Generated:
    with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
        secular, periodic = (
            Polynomials(*(arrays[f"{part}_{field}"] for field in Polynomials._fields))
            for part in ("secular", "periodic")
        )
        return Generated(secular, periodic, arrays["layout"])


def _write(path: Path, generated: Generated) -> None:
    arrays = {"layout": generated.layout}
    for part in ("secular", "periodic"):
        arrays |= {f"{part}_{field}": array for field, array in getattr(generated, part)._asdict().items()}
    path.parent.mkdir(parents=True, exist_ok=True)
    content = io.BytesIO()
    np.savez_compressed(content, allow_pickle=False, **arrays)
    write_atomically(path, content.getvalue())
