"""Musen's chapter in the book of tables."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

from poisson.tabulation import Chapter, Column, Formula, Section, Table
from theories.musen.notation import SERIES_HEADINGS

_RATES = {
    "alpha": r"\alpha",
    "eta": r"\eta",
    "c1": "c_1",
    "c2": "c_2",
    "perigee_rate": r"\text{motion of the perigee}",
    "node_rate": r"\text{motion of the node}",
}


def _orbit(table: Table) -> str:
    given = table.parameters
    return (
        rf"For the Moon: $a_0 = {given['a0']}$ km, $e_0 = {given['e0']}$, $I_0 = {given['I0']}^\circ$, "
        rf"$e' = {given['e_prime']}$, $n'/n_0 = {given['n_prime']}$, $\kappa = {given['kappa']}$ and "
        rf"$a_0/a' = {given['ratio']}$. The Moon has ${given['sigma']}$ of the mass of the Earth and Moon. "
        rf"The disturbing function is kept through $P_{{{given['max_degree']}}}$, and the series down to "
        rf"${_power_of_ten(given['cutoff'])}$. The last lines are the smallest divisors."
    )


def _power_of_ten(number: float) -> str:
    digits, exponent = f"{number:e}".split("e")
    return (rf"{float(digits):g}\times " if float(digits) != 1 else "") + f"10^{{{int(exponent)}}}"


def _quantity(name: str) -> Formula:
    if name.startswith("rate of "):
        return Formula(name, r"\text{rate of }" + name.removeprefix("rate of ").replace("omega", r"\omega"))
    return Formula(name, _RATES.get(name, name))


def _rates(table: Table) -> Iterator[Table]:
    rows = [
        (_quantity(row["name"]), row["value"], Formula("n0", "n_0") if row["unit"] == "n0" else row["unit"])
        for row in table.rows
    ]
    yield Table(["quantity", *table.columns[1:]], rows)


def _delaunay_argument(multipliers: str) -> Formula:
    angles = zip(map(int, multipliers.split()), ("D", "l'", "l", "F"), strict=True)
    text = re.sub(r"(?<!\d)1(?!\d)", "", "".join(f"{k:+}{angle}" for k, angle in angles if k))
    return Formula(multipliers, text.removeprefix("+") or "0")


def _by_coordinate(table: Table) -> Iterator[Table]:
    values = [column for column in table.columns if column.float_format]
    for title, rows in groupby(table.rows, lambda row: row["name"] if row["argument"] else "secular motions"):
        lines = list(rows)
        cells = [
            (
                _delaunay_argument(row["argument"]) if row["argument"] else _quantity(row["name"]),
                *(row[column.name] for column in values),
                row["title"],
            )
            for row in lines
        ]
        first = "argument" if lines[0]["argument"] else "quantity"
        yield Table([first, *values, "name"], cells, title=f"{title.capitalize()}, in {lines[0]['unit']}")


def _by_series(table: Table) -> Iterator[Table]:
    """Each series has only cosines or only sines, and its kind heads the column of values."""
    indices = [column for column in table.columns if column.latex]
    for (name, kind), rows in groupby(table.rows, itemgetter("name", "kind")):
        columns = [*indices, Column("value", latex=rf"\{kind}", float_format=".12f")]
        cells = [[row[column.name] for column in columns] for row in rows]
        yield Table(columns, cells, title=name, latex_title=f"${SERIES_HEADINGS[name]}$")


def _literal(table: Table) -> Iterator[Table]:
    columns = table.columns[1:]
    for name, rows in groupby(table.rows, itemgetter("name")):
        heading = SERIES_HEADINGS.get(name) or re.sub(r"(\d)", r"_\1", name)
        cells = [[row[column.name] for column in columns] for row in rows]
        yield Table(columns, cells, title=name, latex_title=f"${heading}$")


CHAPTER = Chapter(
    "Musen: a modification of Hansen's lunar theory",
    r"P. Musen, \emph{On a modification of Hansen's lunar theory}, NASA Technical Note D-1745, Goddard Space "
    r"Flight Center (June 1963). The paper gives a method, and prints no result.",
    r"Each series is a sum of cosines or of sines of $ig + i'g' + j\omega + j'\omega'$. Primes mark the "
    r"disturbing body, and $\kappa = Gm'/(n_0^2 a'^3)$.",
    further=[
        Section("musen-rates", "The secular motions and constants of integration", _orbit, layout=_rates),
        Section(
            "musen-moon",
            "The Moon's principal inequalities, beside those of ELP 2000-82",
            "The terms are sines in longitude and latitude, and cosines in distance. The published terms are "
            "model-transcribed from a secondary copy of ELP 2000-82B. The two published rates are recalled, "
            "and were not checked against a source.",
            layout=_by_coordinate,
        ),
        Section(
            "musen-series",
            "The Moon's series",
            lambda table: (
                rf"$n_0\,\delta z$ is in radians. "
                rf"Terms below ${_power_of_ten(table.parameters['smallest'])}$ are not listed."
            ),
            layout=_by_series,
            columns=3,
        ),
        Section(
            "musen-literal",
            "The five input series and the first pass, in literal form",
            lambda table: (
                r"Each coefficient is a numerator over a divisor, through the degree "
                rf"{table.parameters['order']} in $e_0$, $e'$ and $a_0/a'$. The perturbations are of first "
                r"order in $\kappa$."
            ),
            layout=_literal,
            columns=2,
            is_excerpt=True,
        ),
    ],
)
