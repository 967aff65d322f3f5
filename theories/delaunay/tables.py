"""The series as tables: each argument with its series, and the two rates by powers of m."""

from __future__ import annotations

import poisson as ps
from poisson.tabulation import Run, Table
from theories.delaunay.orbit import in_hills_parameter
from theories.delaunay.theory import solve

_SYMBOLS = (
    "m = n'/n and alpha = a/a'; ep is e' and lp is l'. e and gamma are such that sin l in longitude and "
    "sin F in latitude keep their elliptic coefficients. alpha counts twice in the order."
)


def longitude_table(run: Run, order: int, parameter: str) -> Table:
    meaning = "The longitude less the mean longitude, in radians, is the sum of each series times its sine."
    return _by_argument(_series(run, "longitude", order, parameter), meaning, parameter)


def latitude_table(run: Run, order: int, parameter: str) -> Table:
    meaning = "The latitude, in radians, is the sum of each series times its sine."
    return _by_argument(_series(run, "latitude", order, parameter), meaning, parameter)


def parallax_table(run: Run, order: int, parameter: str) -> Table:
    meaning = (
        "a/r is the sum of each series times its cosine. Times the Earth's radius over a, it is the sine of "
        "the parallax."
    )
    return _by_argument(_series(run, "parallax", order, parameter), meaning, parameter)


def rates_table(run: Run, order: int, parameter: str) -> Table:
    rows = []
    for name in ("perigee", "node"):
        rate = _series(run, name, order, parameter)
        m = rate.ring.variables[0]
        rows += [(name, m**power, factor) for power, factor in sorted(rate.collect(m).items())]
    meaning = "Each motion, in units of n, is the sum of each power times its series."
    return Table(["motion", "power", "series"], rows, notes=_notes(meaning, parameter))


def _series(run: Run, name: str, order: int, parameter: str) -> ps.Series:
    series = run.shared(solve, order).series[name]
    return in_hills_parameter(series) if parameter == "hill" else series


def _by_argument(series: ps.Series, meaning: str, parameter: str) -> Table:
    def place(row: tuple[ps.Series, ps.Series]) -> tuple[int, ...]:
        # The odd multiples of D, which are the terms in odd powers of alpha, come last.
        D, l, lp, F = row[0].terms()[0].multipliers
        return D % 2, D, abs(F), -F, abs(l), -l, abs(lp), -lp

    rows = sorted(series.harmonics(), key=place)
    return Table(["argument", "series"], rows, notes=_notes(meaning, parameter))


def _notes(meaning: str, parameter: str) -> str:
    return f"{meaning} {_SYMBOLS}" + (" mbar = m/(1 - m)." if parameter == "hill" else "")
