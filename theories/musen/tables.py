"""The numerical tables. In one run they share one solution for each orbit."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from importlib import resources
from typing import Any, NamedTuple

from poisson.tabulation import Column, Run, Table
from theories.musen.arguments import amplitude
from theories.musen.derivation import solve
from theories.musen.notation import SERIES_HEADINGS
from theories.musen.orbit import ARCSECOND, LUNAR_SATELLITE, MOON, SECONDS_PER_CENTURY
from theories.musen.solution import Solution

PRESETS = {"moon": MOON, "lunar-satellite": LUNAR_SATELLITE}
MULTIPLIERS = (
    Column("i", latex="i"),
    Column("i_prime", latex="i'"),
    Column("j", latex="j"),
    Column("j_prime", latex="j'"),
)
# Divisors are listed for terms well clear of the noise, so that the list is the same on every machine.
LISTED_DIVISORS = 6
CLEAR_OF_NOISE = 1e-7


class Published(NamedTuple):
    """One row of published.csv. `argument` holds the multipliers of D, l', l and F."""

    quantity: str
    argument: str
    value: float
    unit: str
    tolerance: float
    title: str
    source: str


def series_table(run: Run, smallest: float, **settings: Any) -> Table:
    solution = solution_of(run, **settings)
    rows = [
        (name, *term.multipliers, term.kind, term.coefficient)
        for name in SERIES_HEADINGS
        for term in solution.series[name].chop(smallest).terms()
    ]
    moves = solution.orbit.plane_moves
    multipliers = [*MULTIPLIERS, Column("k", latex="k")] if moves else MULTIPLIERS
    notes = [f"The argument is i g + i' g' + j omega + j' omega'{' + k theta' * moves}. n0dz is in radians."]
    if smallest > solution.cutoff:
        notes.append(f"Terms below {smallest:g} are not listed; smallest=0 lists them.")
    columns = ["name", *multipliers, "kind", Column("value", float_format=".12f")]
    return Table(columns, rows, notes=notes, parameters=_inputs(solution, settings), layout=by_series)


def by_series(table: Table) -> Iterator[Table]:
    """One table for each value of the column `name`."""
    columns = [column for column in table.columns if column.name != "name"]
    for name in dict.fromkeys(table.column("name")):
        rows = [[row[column.name] for column in columns] for row in table.rows if row["name"] == name]
        heading = SERIES_HEADINGS.get(name)
        yield Table(columns, rows, title=name, latex_title=f"${heading}$" if heading else "")


def rates_table(run: Run, **settings: Any) -> Table:
    solution = solution_of(run, **settings)
    divisors = solution.smallest_divisors(LISTED_DIVISORS, above=CLEAR_OF_NOISE)
    rows = [
        *((name, getattr(solution, name), "n0") for name in ("y", "alpha", "eta")),
        *((name, value, "arcsec/century") for name, value in _centennial_motions(solution).items()),
        *((name, value, "") for name, value in solution.constants.items()),
        *((f"rate of {divisor}", divisor.rate, "n0") for divisor in divisors),
    ]
    columns: list[str | Column] = ["name", Column("value", float_format=".11g"), "unit"]
    return Table(columns, rows, parameters=_inputs(solution, settings))


def moon_table(run: Run, **settings: Any) -> Table:
    solution = solution_of(run, **settings)
    is_moon = settings["preset"] == "moon"
    rows = [
        (
            row.quantity,
            row.argument,
            derived,
            row.value if is_moon else None,
            derived - row.value if is_moon else None,
            row.unit,
            row.title,
        )
        for row, derived in run.shared(beside_published, solution)
    ]
    values = [Column(name, float_format=".5f") for name in ("value", "published", "difference")]
    notes = [
        "The argument lists the multipliers of D, l', l and F: of a sine in longitude and latitude, and of a "
        "cosine in distance.",
        "The published terms are model-transcribed from a secondary copy of ELP 2000-82B. The two published "
        "rates are recalled, and were not checked against a source.",
    ]
    columns: list[str | Column] = ["name", "argument", *values, "unit", "title"]
    return Table(columns, rows, notes=notes, parameters=_inputs(solution, settings))


def solution_of(
    run: Run, preset: str, cutoff: float | None = None, a0: float | None = None, **inputs: Any
) -> Solution:
    orbit = PRESETS[preset] if a0 is None else PRESETS[preset].resized(a0)
    orbit = orbit.replace(**{name: value for name, value in inputs.items() if value is not None})
    return run.shared(solve, orbit, cutoff=cutoff)


def _inputs(solution: Solution, settings: dict[str, Any]) -> dict[str, Any]:
    """The values that were used, in place of the settings that were left to the preset."""
    used = {name: getattr(solution.orbit, name) for name in settings if hasattr(solution.orbit, name)}
    return used | {"cutoff": solution.cutoff}


def _centennial_motions(solution: Solution) -> dict[str, float]:
    scale = solution.orbit.n0 * SECONDS_PER_CENTURY / ARCSECOND
    return {"perigee_rate": solution.perigee_rate * scale, "node_rate": solution.node_rate * scale}


def beside_published(solution: Solution) -> list[tuple[Published, float]]:
    motions, coordinates = _centennial_motions(solution), solution.spherical_series()._asdict()

    def derived(row: Published) -> float:
        if row.quantity in motions:
            return motions[row.quantity]
        value = amplitude(coordinates[row.quantity], [int(k) for k in row.argument.split()])
        return value / ARCSECOND if row.unit == "arcsec" else value

    return [(row, derived(row)) for row in _published()]


def _published() -> list[Published]:
    text = resources.files("theories.musen.printed").joinpath("published.csv").read_text(encoding="utf-8")
    return [
        Published(quantity, argument, float(value), unit, float(tolerance), title, source)
        for quantity, argument, value, unit, tolerance, title, source in csv.reader(text.splitlines()[1:])
    ]
