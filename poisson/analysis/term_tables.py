"""Any series as a table for a paper."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from poisson.analysis import measures
from poisson.analysis.frames import free_name
from poisson.analysis.measures import Numbers
from poisson.analysis.units import unit_factor
from poisson.errors import PoissonError
from poisson.fields import field_of
from poisson.notation.numerals import real_text
from poisson.notation.symbols import symbol_table
from poisson.support.checks import whole_number
from poisson.support.exponents import whole_keys
from poisson.tabulation import Column, Table

if TYPE_CHECKING:
    from poisson import Series

SORTS = ("amplitude", "period", "argument")
MOST_DIGITS = 30
PERIOD_FORMAT = ".6g"


def term_table(
    series: Series,
    *,
    values: Numbers | None = None,
    rates: Numbers | None = None,
    unit: str | None = None,
    scale: float | None = None,
    digits: int | None = None,
    significant: int | None = None,
    sort: str = "amplitude",
    largest: int | None = None,
    title: str = "",
) -> Table:
    """One row a term: its multipliers, exponents, kind and amplitude, and with `rates` its period.

    `values` gives numbers to variables, which merges their powers. `unit` converts from radians, or only
    names the unit if `scale` gives the factor. `digits` is the number of decimals shown, or else
    `significant` that of significant digits. `largest` keeps that many terms, chosen by amplitude whatever
    the `sort`. Exact amplitudes stay exact unless `values`, `unit`, `scale` or a number of digits is given.
    The title may hold mathematics between dollar signs.

    >>> from poisson.analysis import term_table
    >>> s = ps.Ring("e", "l")("2 e sin l + 5/4 e^2 sin 2l")
    >>> table = term_table(s, values={"e": 0.0549}, unit="arcsec", digits=1)
    >>> print(table, end="")
    e = 0.0549
    Amplitudes are in arcsec.
    <BLANKLINE>
    l  kind  amplitude
    -  ----  ---------
    1  sin     22647.9
    2  sin       777.1
    """
    if sort not in SORTS:
        raise PoissonError(f"sort must be one of {', '.join(SORTS)}, not {sort!r}")
    if sort == "period" and rates is None:
        raise PoissonError("sorting by period needs rates=")
    if significant is not None:
        significant = whole_number("significant", significant, 1, MOST_DIGITS)
        if digits is not None:
            raise PoissonError("give digits, for decimals, or significant, but not both")
    shown = measures.at_values(series, values)
    angle_rates = measures.by_name(series.ring, series.ring.angle_names, rates, "rate")
    periods = None if rates is None else measures.periods(shown, angle_rates)
    factor = unit_factor(unit, scale, field_of(shown.ring))

    chosen = measures.largest_first(shown, largest)
    if sort == "argument":
        exponents, multipliers, is_sine = whole_keys(shown)
        chosen = chosen[np.lexsort(np.column_stack([multipliers, is_sine, exponents])[chosen].T[::-1])]
    elif sort == "period" and periods is not None:
        chosen = chosen[np.argsort(-periods[chosen], kind="stable")]

    measured = amplitude_columns("amplitude", shown, chosen, factor, significant or digits)
    if significant is not None:
        measured = [(replace(column, float_format=f"#.{significant}g"), cells) for column, cells in measured]
    if periods is not None:
        finite_periods = [period if math.isfinite(period) else None for period in periods[chosen].tolist()]
        measured.append((Column("period", float_format=PERIOD_FORMAT), finite_periods))
    notes = [f"Amplitudes are in {unit}."] if unit else []
    if len(chosen) < len(shown):
        notes.append(f"The {len(chosen)} largest of {len(shown)} terms.")
    if series.order is not None:
        notes.append(f"The series is right through order {series.order}.")
    parameters = measures.by_name(series.ring, series.ring.variable_names, values, "value")
    return keyed_table(
        shown, chosen, measured, title=title, parameters=parameters, notes=" ".join(notes) or ()
    )


def amplitude_columns(
    name: str, series: Series, chosen: NDArray[np.intp], factor: Any, digits: int | None
) -> list[tuple[Column, list[Any]]]:
    """The coefficients at the chosen places: one column, or for complex numbers one for each part.

    Exact numbers become floats if they are to be scaled or rounded. Long floats become Decimals.
    """
    is_chosen = np.zeros(len(series), dtype=bool)
    is_chosen[chosen] = True
    part, places = series.where(is_chosen), np.cumsum(is_chosen)[chosen] - 1
    field = field_of(series.ring)
    if field.precision:
        numbers = [field.scalar(x) * (factor or 1) for x in part.arrays().coefficients[places]]
    elif factor is None and digits is None:
        numbers = part.arrays().coefficients[places].tolist()
    else:
        numbers = (measures.float_coefficients(part)[places] * (factor or 1.0)).tolist()
    columns = {name: numbers}
    if field.is_complex:
        columns = {f"Re({name})": [x.real for x in numbers], f"Im({name})": [x.imag for x in numbers]}
    if field.precision:
        columns = {key: [Decimal(real_text(field, x)) for x in cells] for key, cells in columns.items()}
    return [(Column(key, float_format=decimals(digits)), cells) for key, cells in columns.items()]


def decimals(digits: int | None) -> str:
    if digits is not None and whole_number("digits", digits, 0) > MOST_DIGITS:
        raise PoissonError(f"digits must be at most {MOST_DIGITS}, not {digits}")
    return "" if digits is None else f".{digits}f"


def keyed_table(
    series: Series, chosen: NDArray[np.intp], measured: Sequence[tuple[Column, list[Any]]], **heading: Any
) -> Table:
    """The multipliers, exponents and kind of the chosen terms, followed by the measured columns."""
    exponents, multipliers, is_sine = series.key_arrays()
    names = (*series.ring.angle_names, *series.ring.variable_names)
    columns = [Column(name, latex=symbol) for name, symbol in symbol_table(names, {}).items()]
    cells = [*multipliers[chosen].T.tolist(), *exponents[chosen].T.tolist()]
    kinds = np.where(is_sine[chosen], "sin", "cos").tolist()
    for column, column_cells in [(Column("kind"), kinds), *measured]:
        columns.append(Column(free_name(column.name, names), float_format=column.float_format))
        cells.append(column_cells)
    return Table(columns, zip(*cells, strict=True), **heading)
