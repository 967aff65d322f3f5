"""What a user asks to have exported: some series, their derivatives, and the order of the arguments."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

import poisson as ps
from poisson.errors import PoissonError
from poisson.support.symbols import name_of

Symbols: TypeAlias = "str | Iterable[str | ps.Series | ps.Angle]"


class Request(NamedTuple):
    arguments: tuple[str, ...]
    outputs: list[ps.Series]
    labels: tuple[str, ...]  # what each output is, in words
    shape: tuple[int, ...]


def read_request(
    series: ps.Series | Sequence[ps.Series], arguments: Symbols | None, derivatives: Symbols
) -> Request:
    members = list(series) if isinstance(series, Sequence) else [series]
    if not members or not all(isinstance(member, ps.Series) for member in members):
        raise PoissonError("export takes a series, or a list of series")
    ring = members[0].ring
    if any(member.ring != ring for member in members):
        raise PoissonError("the series are of different rings: convert them to one with R(x)")
    by = _names(ring, derivatives, "derivatives")
    names = (
        (*ring.variable_names, *ring.angle_names)
        if arguments is None
        else _names(ring, arguments, "arguments")
    )

    outputs, labels = [], []
    for index, member in enumerate(members, 1):
        label = f"series {index}" if len(members) > 1 else "the series"
        outputs += [member, *(member.diff(name) for name in by)]
        labels += [label, *(f"the derivative of {label} by {name}" for name in by)]
    left_out = [name for name in (*ring.variable_names, *ring.angle_names) if name not in names]
    if missing := [name for name in left_out if any(output.degrees(name) != (0, 0) for output in outputs)]:
        raise PoissonError(f"the series depends on {', '.join(missing)}, which the arguments leave out")
    shape = (() if isinstance(series, ps.Series) else (len(members),)) + ((1 + len(by),) if by else ())
    return Request(names, outputs, tuple(labels), shape)


def _names(ring: ps.Ring, symbols: Symbols, option: str) -> tuple[str, ...]:
    if isinstance(symbols, str):
        symbols = symbols.replace(",", " ").split()
    elif isinstance(symbols, ps.Series | ps.Angle) or not isinstance(symbols, Iterable):
        symbols = [symbols]
    try:
        names = tuple(name_of(ring, symbol) for symbol in symbols)
    except PoissonError as error:
        raise PoissonError(f"{option} names a symbol that is not in the ring: {error}") from None
    for name in names:
        if names.count(name) > 1:
            raise PoissonError(f"{option}: {name} is named twice")
    return names
