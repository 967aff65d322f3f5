"""A series as a table of terms that survives a spreadsheet."""

from __future__ import annotations

import csv
import io
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import poisson
from poisson.errors import LimitError, PoissonError
from poisson.fields import field_of
from poisson.files import csv_layout as layout
from poisson.files.description import reached_limits
from poisson.notation.numerals import DOUBLE_DIGITS, real_text
from poisson.support.writing import FilePath, as_path, write_atomically

if TYPE_CHECKING:
    from poisson import Series
    from poisson.fields.field import Field


def write_csv(path: FilePath, series: Series) -> None:
    """Write one row for each term: `coefficient`, each exponent, each multiplier, `kind` and `exact`.

    `coefficient` is a decimal to compute with. `exact` holds the same value in brackets, where a
    spreadsheet neither rounds it nor takes it for a date. A truncated series also gets `order` and `limits`,
    and a complex one `Im(coefficient)` and `Im(exact)`.

    >>> from poisson.files import write_csv
    >>> write_csv("centre.csv", ps.Ring("e", "l")("5/4 e^2 sin 2l"))
    >>> ps.files.read_csv("centre.csv", ps.Ring("e", "l"))
    5/4*e**2*sin(2*l)
    """
    target = as_path(path)
    if not isinstance(series, poisson.Series):
        raise PoissonError(f"write_csv takes a path and one series, not {type(series).__name__}")
    ring = series.ring
    validity: dict[str, int | str] = {}
    if series.order is not None:
        validity[layout.ORDER] = layout.format_degree(series.order)
    if limits := reached_limits(series):
        validity[layout.LIMITS] = layout.format_limits(limits)
    symbols = [layout.heading_of(name) for name in (*ring.variable_names, *ring.angle_names)]
    # Zero gets a row too: it carries the order, and a table without rows looks like a cut file.
    terms = series.terms() or [poisson.Term(Fraction(0), (0,) * len(symbols), (), "cos")]

    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    field = field_of(ring)
    parts = 1 + field.is_complex
    decimals, exacts = [layout.COEFFICIENT, layout.IMAGINARY], [layout.EXACT, layout.EXACT_IMAGINARY]
    writer.writerow([*decimals[:parts], *symbols, layout.KIND, *exacts[:parts], *validity])
    for value, exponents, multipliers, kind in terms:
        scalar = field.scalar(value)
        numbers = (scalar.real, scalar.imag) if field.is_complex else (scalar,)
        keys = [*map(layout.format_degree, exponents), *multipliers, kind]
        exact = [_exact(field, number) for number in numbers]
        writer.writerow([*(_decimal(field, number) for number in numbers), *keys, *exact, *validity.values()])
    text = output.getvalue()
    # Without the byte-order mark, Excel garbles Greek names.
    write_atomically(target, text if text.isascii() else "\ufeff" + text)


def _decimal(field: Field, value: Any) -> str:
    if not field.is_exact:
        return real_text(field, value, DOUBLE_DIGITS if field.precision else None)
    # A setting left out would be taken from the process's defaults.
    context = Context(DOUBLE_DIGITS, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, capitals=1, clamp=0, traps=[])
    return context.to_sci_string(context.divide(value.numerator, value.denominator))


def _exact(field: Field, value: Fraction | float) -> str:
    text = f"[{real_text(field, value)}]"
    if len(text) > layout.LONGEST_NUMBER:
        raise LimitError(f"a coefficient of {len(text) - 2} characters is too long for a cell: use ps.save")
    if abs(int(text[:-1].partition("e")[2] or 0)) >= layout.LONGEST_NUMBER:
        raise LimitError(
            f"a coefficient past 10**±{layout.LONGEST_NUMBER} is too far for a cell: use ps.save"
        )
    return text
