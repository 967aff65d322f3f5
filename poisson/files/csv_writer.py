"""A series as a table of terms that survives a spreadsheet."""

from __future__ import annotations

import csv
import io
from decimal import Context, Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

import poisson
from poisson.errors import LimitError, PoissonError
from poisson.files import csv_layout as layout
from poisson.files.description import reached_limits
from poisson.support.writing import FilePath, as_path, write_atomically

if TYPE_CHECKING:
    from poisson import Series

_DOUBLE_DIGITS = 17


def write_csv(path: FilePath, series: Series) -> None:
    """Write one row for each term: `coefficient`, each exponent, each multiplier, `kind` and `exact`.

    `coefficient` is a decimal to compute with. `exact` holds the same value in brackets, where a
    spreadsheet neither rounds it nor takes it for a date. A truncated series also gets `order` and `limits`.
    """
    target = as_path(path)
    if not isinstance(series, poisson.Series):
        raise PoissonError(f"write_csv takes a path and one series, not {type(series).__name__}")
    ring = series.ring
    validity: dict[str, int | str] = {}
    if series.order is not None:
        validity[layout.ORDER] = series.order
    if limits := reached_limits(series):
        validity[layout.LIMITS] = layout.format_limits(limits)
    symbols = [layout.heading_of(name) for name in (*ring.variable_names, *ring.angle_names)]
    # Zero gets a row too: it carries the order, and a table without rows looks like a cut file.
    terms = series.terms() or [poisson.Term(Fraction(0), (0,) * len(symbols), (), "cos")]

    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow([layout.COEFFICIENT, *symbols, layout.KIND, layout.EXACT, *validity])
    writer.writerows(
        [_decimal(value), *exponents, *multipliers, kind, f"[{_exact(value)}]", *validity.values()]
        for value, exponents, multipliers, kind in terms
    )
    text = output.getvalue()
    # Without the byte-order mark, Excel garbles Greek names.
    write_atomically(target, text if text.isascii() else "\ufeff" + text)


def _decimal(value: Fraction | float) -> str:
    if isinstance(value, float):
        return repr(value)
    return str(Context(prec=_DOUBLE_DIGITS).divide(value.numerator, value.denominator))


def _exact(value: Fraction | float) -> str:
    if isinstance(value, float):
        return repr(value)
    # Through Decimal, because str() refuses an integer of more than 4300 digits.
    text = f"{Decimal(value.numerator)}/{Decimal(value.denominator)}".removesuffix("/1")
    if len(text) + 2 > layout.LONGEST_NUMBER:
        raise LimitError(f"a coefficient of {len(text)} characters is too long for a cell: use ps.save")
    return text
