"""Cayley's arrangement: a line for each argument, with its series in e on the left."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import groupby
from operator import itemgetter
from typing import Any

import poisson as ps
from poisson.tabulation import Column, Formula, Table

_E = ps.Ring("e")["e"]


def harmonic_lines(text: str, latex: str, kind: str, rows: Iterable[Mapping[str, Any]]) -> Table:
    """One function: its name heads the series, and "cos" or "sin" heads the arguments."""
    lines = [
        (
            signed_polynomial("e", {row["power"]: row["value"] for row in line}),
            argument(multiple_of(multiple, "l")),
        )
        for multiple, line in groupby(rows, itemgetter("multiple"))
    ]
    return Table([Column(text, latex=latex), Column(kind, latex=rf"\{kind}")], lines)


def signed_polynomial(name: str, coefficients: Mapping[int, Fraction]) -> Formula:
    """Rising powers, each with its sign, the first too."""
    series = ps.total(value * _E**power for power, value in coefficients.items())

    def signed(formula: str) -> str:
        return f"- {formula[1:]}" if formula.startswith("-") else f"+ {formula}"

    text = str(series).replace("**", "^").replace("e", name)
    return Formula(signed(text), signed(ps.latex(series, symbols={"e": name})))


def multiple_of(multiple: int, angle: str) -> str:
    return {0: "0", 1: angle, -1: f"-{angle}"}.get(multiple, f"{multiple}{angle}")


def argument(text: str) -> Formula:
    return Formula(text, text)
