"""`save` and `load`. The format is described in docs/files.md."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

import poisson
from poisson.errors import LimitError, PoissonError
from poisson.fields import field_of
from poisson.files import envelope
from poisson.files.coefficient_columns import pack_coefficients, unpack_coefficients
from poisson.files.columns import Columns, pack_size, pack_words
from poisson.files.description import (
    describe_poles,
    describe_reach,
    describe_ring,
    entry,
    ring_from,
    version_for,
    with_poles,
    with_reach,
)
from poisson.support.exponents import roots_of, whole_keys
from poisson.support.reading import read_bytes
from poisson.support.writing import FilePath, as_path, write_atomically

if TYPE_CHECKING:
    from poisson import Ring, Series
    from poisson.hints import Loaded


def save(path: FilePath, series: Series | Mapping[str, Series]) -> None:
    """Write one series, or a dict of named series, with ring, order, limits and every bit.

    The file is replaced whole or not at all.

    >>> s = ps.Ring("e", order=3)("1/(1 - e)")
    >>> ps.save("inverse.poisson", s)
    >>> ps.load("inverse.poisson") == s
    True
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
                **describe_reach(one),
                **describe_poles(one),
            }
            for name, one in named
        ],
    }
    header = json.dumps(contents).encode()
    columns = [column for _, one in named for column in _pack_terms(one)]
    version = max((version_for(one) for _, one in named), default=1)
    write_atomically(target, envelope.seal([pack_size(len(header)), header, *columns], version))


def load(path: FilePath) -> Loaded:
    """The series, or the dict of series, that `save` wrote. Nothing in the file is run as code.

    Each series comes with its ring and its order.

    >>> s = ps.Ring("e", order=3)("1/(1 - e)")
    >>> ps.save("theory.poisson", {"value": s, "slope": s.diff("e")})
    >>> ps.load("theory.poisson")["slope"]
    1 + 2*e + 3*e**2
    """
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
    yield from map(pack_words, whole_keys(series))
    yield from pack_coefficients(series)


def _unpack(columns: Columns) -> Series | dict[str, Series]:
    try:
        contents = json.loads(bytes(columns.take(columns.size())).decode())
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
    if (roots := roots_of(ring)).max(initial=1) > 1:
        exponents = np.frompyfunc(Fraction, 2, 1)(exponents, roots)
    multipliers = columns.words(count, len(ring.angle_names))
    kinds = columns.words(count)
    if np.any(kinds >> 1):
        raise PoissonError("a term is neither a cosine nor a sine")
    keys = (exponents, multipliers, kinds.astype(bool))
    # Built without the declarations: the terms are reduced already, and floats must keep their bits.
    numbers, divisors = unpack_coefficients(columns, field_of(ring), count)
    series = ring.free.from_arrays(numbers, *keys, denominator=divisors)
    series = with_reach(series, description).rebased(ring)
    if len(series) != count:
        raise PoissonError(f"{count} stored terms make a series of {len(series)}")
    return with_poles(
        series if ring.declarations is None else ring.declarations.restored(series), description
    )
