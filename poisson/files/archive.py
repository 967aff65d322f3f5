"""`save` and `load`. The format is described in docs/files.md."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

import poisson
from poisson.errors import LimitError, PoissonError
from poisson.files import envelope
from poisson.files.columns import Columns, pack_floats, pack_integers, pack_words
from poisson.files.description import describe_ring, entry, integers_by_name, reached_limits, ring_from
from poisson.support.reading import read_bytes
from poisson.support.writing import FilePath, as_path, write_atomically

if TYPE_CHECKING:
    from poisson import Ring, Series

_SIZE_BYTES = 8


def save(path: FilePath, series: Series | Mapping[str, Series]) -> None:
    """Write one series, or a dict of named series, with ring, order, limits and every bit.

    The file is replaced whole or not at all.
    """
    target = as_path(path)
    if target.suffix.lower() == ".csv":
        raise PoissonError(f"save writes a binary file; for {target.name}, use ps.files.write_csv")
    named = _named(series)
    rings = list(dict.fromkeys(one.ring for _, one in named))
    contents = {
        "rings": [describe_ring(ring) for ring in rings],
        "series": [
            {
                "name": name,
                "ring": rings.index(one.ring),
                "terms": len(one),
                "order": one.order,
                "limits": reached_limits(one),
            }
            for name, one in named
        ],
    }
    header = json.dumps(contents).encode()
    columns = [column for _, one in named for column in _pack_terms(one)]
    write_atomically(target, envelope.seal([len(header).to_bytes(_SIZE_BYTES, "little"), header, *columns]))


def load(path: FilePath) -> Any:
    """The series, or the dict of series, that `save` wrote. Nothing in the file is run as code."""
    source = as_path(path)
    body = envelope.unseal(source, read_bytes(source))
    try:
        return _unpack(Columns(body))
    except LimitError as error:
        raise LimitError(f"{source}: {error}") from error
    except PoissonError as error:
        raise PoissonError(f"{source} is not a valid series file: {error}") from error


def _named(series: Series | Mapping[str, Series]) -> list[tuple[str | None, Series]]:
    if isinstance(series, poisson.Series):
        return [(None, series)]
    if not isinstance(series, Mapping):
        raise PoissonError(f"save takes a series or a dict of named series, not {type(series).__name__}")
    for name, value in series.items():
        if not isinstance(name, str):
            raise PoissonError(f"the name of a saved series is a string, not {name!r}")
        if not isinstance(value, poisson.Series):
            raise PoissonError(f"cannot save {name!r}: it is a {type(value).__name__}, not a series")
    return list(series.items())


def _pack_terms(series: Series) -> Iterator[bytes]:
    yield from map(pack_words, series.key_arrays())
    if series.ring.field == "float":
        yield pack_floats(series.arrays().coefficients)
        return
    numerators, denominators = series.integer_coefficients()
    if isinstance(denominators, int):
        denominators = [denominators]
    yield from pack_integers(numerators)
    yield len(denominators).to_bytes(_SIZE_BYTES, "little")
    yield from pack_integers(denominators)


def _unpack(columns: Columns) -> Series | dict[str, Series]:
    try:
        contents = json.loads(bytes(columns.take(_size(columns))).decode())
    except (ValueError, RecursionError) as error:
        raise PoissonError("its header is not JSON") from error
    rings = [ring_from(description) for description in entry(contents, "rings", list)]
    named = {}
    for description in entry(contents, "series", list):
        name, index = entry(description, "name", str, type(None)), entry(description, "ring", int)
        if name in named or index not in range(len(rings)):
            raise PoissonError(f"the series {name!r} is repeated, or its ring is missing")
        named[name] = _unpack_series(columns, rings[index], description)
    if not columns.is_finished:
        raise PoissonError("it holds more than it declares")
    if None in named and len(named) > 1:
        raise PoissonError("one of its several series has no name")
    return named.get(None, named)


def _unpack_series(columns: Columns, ring: Ring, description: Any) -> Series:
    count = entry(description, "terms", int)
    if not 0 <= count < 2**40:
        raise PoissonError(f"a series cannot have {count} terms")
    exponents = columns.words(count, len(ring.variable_names))
    multipliers = columns.words(count, len(ring.angle_names))
    kinds = columns.words(count)
    if np.any(kinds >> 1):
        raise PoissonError("a term is neither a cosine nor a sine")
    keys = (exponents, multipliers, kinds.astype(bool))
    # Built without the declarations: the terms are reduced already, and floats must keep their bits.
    if ring.field == "float":
        series = ring.free.from_arrays(columns.floats(count), *keys)
    else:
        numerators, denominators = columns.integers(count), columns.integers(_size(columns))
        if len(denominators) not in (1, count) or min(denominators, default=1) < 1:
            raise PoissonError("its denominators do not fit its numerators")
        divisor = denominators[0] if len(denominators) == 1 else denominators
        series = ring.free.from_arrays(numerators, *keys, denominator=divisor)
    order = entry(description, "order", int, type(None))
    series = series.assume_order(order, integers_by_name(description, "limits")).rebased(ring)
    if len(series) != count:
        raise PoissonError(f"{count} stored terms make a series of {len(series)}")
    return series


def _size(columns: Columns) -> int:
    return int.from_bytes(columns.take(_SIZE_BYTES), "little")
