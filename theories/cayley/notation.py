"""Cayley's arrangement: a line for each argument, with its series in e on the left."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import groupby
from operator import itemgetter
from typing import Any

from poisson.tabulation import Column, Formula, Table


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
    text, latex = [], []
    for power, value in sorted(coefficients.items()):
        sign, size = "-" if value < 0 else "+", abs(value)
        number = "" if size == 1 and power else str(size)
        fraction = number if size.denominator == 1 else rf"\frac{{{size.numerator}}}{{{size.denominator}}}"
        plain, raised = {0: ("", ""), 1: (name, name)}.get(power, (f"{name}^{power}", f"{name}^{{{power}}}"))
        text.append(f"{sign} {'*'.join(filter(None, (number, plain)))}")
        latex.append(f"{sign} {fraction} {raised}".strip())
    return Formula(" ".join(text), " ".join(latex))


def multiple_of(multiple: int, angle: str) -> str:
    return {0: "0", 1: angle, -1: f"-{angle}"}.get(multiple, f"{multiple}{angle}")


def argument(text: str) -> Formula:
    return Formula(text, text)
