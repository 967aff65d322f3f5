"""A table of terms as a series."""

from __future__ import annotations

import math
import re
from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

import poisson
from poisson.errors import PoissonError
from poisson.fields import field_of
from poisson.files import csv_layout as layout
from poisson.files.csv_coefficients import CoefficientReader, decimal_mark
from poisson.files.csv_grid import Grid, Row, find_grid
from poisson.files.csv_numbers import MARKS, narrow, read_degree, read_integer
from poisson.files.description import reached_limits
from poisson.support.reading import error_at, quoted, read_text
from poisson.support.writing import FilePath, as_path

if TYPE_CHECKING:
    from poisson import Ring, Series

_Validity = tuple[Any, dict[str, Any]]  # order and limits

_KINDS = {"cos": "cos", "cosine": "cos", "sin": "sin", "sine": "sin"}
_FRACTIONAL = re.compile(r"\[-?[0-9]+/[0-9]+\]")
_ROW_COUNTERS = ("id", "index", "no", "row")
_INDEX_HEADING = re.compile(r"|Unnamed: [0-9.]+|\.\.\.1")  # as pandas and R write it, and read it back


def read_csv(
    path: FilePath, ring: Ring, *, decimal: str | None = None, ignore: str | Iterable[str] = ()
) -> Series:
    """Read a table of terms into a ring, also after a spreadsheet has saved it.

    What is ambiguous is refused, with its line. `decimal` is "." or ",", for a file that does not show
    which it uses. `ignore` names columns of integers that are not exponents or multipliers.

    >>> from poisson.files import read_csv
    >>> from pathlib import Path
    >>> _ = Path("terms.csv").write_text("coefficient,e,l,kind\\n1.25,2,2,sin\\n")
    >>> read_csv("terms.csv", ps.Ring("e", "l"))
    5/4*e**2*sin(2*l)
    """
    file = as_path(path)
    if not isinstance(ring, poisson.Ring):
        raise PoissonError(f"read_csv takes a path and the ring of the terms, not {type(ring).__name__}")
    if decimal not in (None, *MARKS):
        raise PoissonError(f"decimal is '.' or ',', not {decimal!r}")
    grid = find_grid(file, read_text(file))
    with _at(file, grid.header):
        if not grid.rows:
            raise PoissonError("no terms follow the headings")
        table = _TermTable(grid, ring, decimal, ignore.split() if isinstance(ignore, str) else list(ignore))
    terms = []
    validity = None
    for row in grid.rows:
        with _at(file, row):
            terms.append(table.term(row))
            validity = table.validity(row, validity)
    with _at(file, grid.header):
        table.require_no_hidden_symbol(grid, terms)
    return _sum(file, grid.rows, lambda count: _whole_series(ring, terms[:count], validity))


class _TermTable:
    """Knows which column holds what."""

    def __init__(self, grid: Grid, ring: Ring, decimal: str | None, ignore: Sequence[str]) -> None:
        self._ring = ring
        symbols = [layout.heading_of(name) for name in (*ring.variable_names, *ring.angle_names)]
        self._columns = _find_columns(grid.header.cells, symbols)
        self._columns |= _find_imaginary(grid.header.cells, self._columns.values(), ignore)
        self._symbols = symbols
        self._roots = {layout.heading_of(name): root for name, root in ring.roots.items()}
        self._roots[layout.ORDER] = math.lcm(*ring.roots.values())
        self._nameless = []
        for index, heading in enumerate(grid.header.cells):
            if index in self._columns.values() or heading in ignore:
                continue
            if heading.rstrip("'′″").isidentifier():
                _require_irrelevant(heading, [row.cells[index] for row in grid.rows])
            else:
                self._nameless.append(index)
        cells = (
            self._cell(row, name) for name in (layout.COEFFICIENT, layout.IMAGINARY) for row in grid.rows
        )
        self._coefficients = CoefficientReader(
            field_of(ring), decimal or decimal_mark(cells, grid.separator), decimal is not None
        )

    def term(self, row: Row) -> tuple[Any, ...]:
        real = self._cell(row, layout.COEFFICIENT), self._cell(row, layout.EXACT)
        imaginary = self._cell(row, layout.IMAGINARY), self._cell(row, layout.EXACT_IMAGINARY)
        has_imaginary = layout.IMAGINARY in self._columns or layout.EXACT_IMAGINARY in self._columns
        value = self._coefficients.read(real, imaginary if has_imaginary else None)
        integers = tuple(self._degree(row, symbol) for symbol in self._symbols)
        kind = narrow(self._cell(row, layout.KIND))
        if kind.casefold() not in _KINDS:
            raise PoissonError(f"the kind is cos or sin, not {quoted(kind)}")
        variables = len(self._ring.variable_names)
        return value, integers[:variables], integers[variables:], _KINDS[kind.casefold()]

    def validity(self, row: Row, so_far: _Validity | None) -> _Validity | None:
        """The order and limits. A row added by hand may leave them empty."""
        order, limits = self._cell(row, layout.ORDER), self._cell(row, layout.LIMITS)
        if not (order or limits):
            return so_far
        stated = (self._degree(row, layout.ORDER) if order else None, layout.parse_limits(limits))
        if so_far not in (None, stated):
            raise PoissonError(
                "the order or the limits differ from those of the rows above; they say how far the whole "
                "series is right, so they are the same in every row"
            )
        return stated

    def require_no_hidden_symbol(self, grid: Grid, terms: Sequence[tuple[Any, ...]]) -> None:
        """A column without a name is passed over, unless its integers alone tell two terms apart."""
        for index in self._nameless:
            heading = grid.header.cells[index]
            integers = _integers([row.cells[index] for row in grid.rows])
            if integers is None or heading == "#":
                continue
            leads = all(map(_INDEX_HEADING.fullmatch, grid.header.cells[: index + 1]))
            keys = [_key(term) for term in terms]
            if leads and _counts_rows(integers, keys):
                continue
            first: dict[tuple, tuple[Row, int | str]] = {}
            for row, key, integer in zip(grid.rows, keys, integers, strict=True):
                earlier, other = first.setdefault(key, (row, integer))
                if other != integer:
                    raise PoissonError(
                        f"column {index + 1} is headed by no symbol, but only its integers tell the terms of "
                        f"lines {earlier.line} and {row.line} apart; head it with a symbol of the ring, "
                        f"or pass ignore=[{heading!r}] to add such terms"
                    )

    def _cell(self, row: Row, heading: str) -> str:
        return row.cells[self._columns[heading]] if heading in self._columns else ""

    def _degree(self, row: Row, heading: str) -> int | Fraction:
        try:
            return read_degree(self._cell(row, heading), self._coefficients.mark, self._roots.get(heading, 1))
        except PoissonError as error:
            raise PoissonError(f"column {heading}: {error}") from None


def _find_columns(headings: Sequence[str], symbols: Sequence[str]) -> dict[str, int]:
    """Symbols keep their case, as l and L may both be one; another case serves where it leaves no doubt."""
    folded = [symbol.casefold() for symbol in symbols]
    columns = {}
    for wanted in (*symbols, *layout.OWN_COLUMNS):
        matches = [index for index, heading in enumerate(headings) if heading == wanted]
        if not matches and folded.count(wanted.casefold()) < 2:
            matches = [i for i, heading in enumerate(headings) if heading.casefold() == wanted.casefold()]
        if len(matches) > 1:
            raise PoissonError(f"{len(matches)} columns are headed {wanted}")
        if matches:
            columns[wanted] = matches[0]
        elif wanted in symbols:
            raise PoissonError(f"no column is headed {wanted}, which is a symbol of the ring")
    return columns


def _find_imaginary(headings: Sequence[str], taken: Collection[int], ignore: Sequence[str]) -> dict[str, int]:
    """Looked for in any ring: a real one must not pass over these columns as notes."""
    columns = {}
    for wanted, spellings in layout.IMAGINARY_SPELLINGS.items():
        for index, heading in enumerate(headings):
            letters = re.sub(r"[\W_]", "", narrow(heading).casefold())
            if letters in spellings and index not in taken and heading not in ignore:
                if wanted in columns:
                    raise PoissonError(f"several columns are headed {wanted}")
                columns[wanted] = index
    return columns


def _require_irrelevant(heading: str, cells: Sequence[str]) -> None:
    """A column of integers could be a symbol that the ring lacks; without it, terms would merge."""
    if heading.casefold() not in _ROW_COUNTERS and any(_integers(cells) or ()):
        raise PoissonError(
            f"the column {quoted(heading)} holds integers, but the ring has no such symbol; "
            f"add it to the ring, or pass ignore={quoted(heading)}"
        )


def _integers(cells: Sequence[str]) -> list[int | str] | None:
    """The column as exponents or multipliers, if it could be such a column."""
    try:
        return [cell if _FRACTIONAL.fullmatch(cell) else read_integer(cell or "0", ".") for cell in cells]
    except PoissonError:
        return None


def _key(term: tuple[Any, ...]) -> tuple:
    _, exponents, multipliers, kind = term
    return exponents, max(multipliers, tuple(-k for k in multipliers)), kind


def _counts_rows(integers: Sequence[int | str], keys: Sequence[tuple]) -> bool:
    """Whether these are the labels of a data frame: sorted or sifted, or of several frames joined."""
    labels = [label for label in integers if isinstance(label, int) and label >= 0]
    if len(set(labels)) == len(keys):
        return True
    starts = [row - label for row, label in enumerate(labels)]
    counts_up = all(start in (row, starts[row - 1]) and start >= 0 for row, start in enumerate(starts))
    return len(labels) == len(keys) and counts_up and len(set(zip(starts, keys, strict=True))) == len(keys)


def _sum(path: Path, rows: Sequence[Row], sum_of_first: Callable[[int], Series]) -> Series:
    """The sum of all rows. If the ring refuses it, bisection finds the row at fault."""

    def fails(count: int) -> bool:
        try:
            sum_of_first(count)
        except PoissonError:
            return True
        return False

    with suppress(PoissonError):
        return sum_of_first(len(rows))
    culprit = bisect_left(range(1, len(rows)), True, key=fails)
    with _at(path, rows[culprit]):
        return sum_of_first(culprit + 1)


def _whole_series(ring: Ring, terms: Sequence[tuple[Any, ...]], validity: _Validity | None) -> Series:
    series = ring.from_terms(terms)
    if series.order is not None or reached_limits(series):
        raise PoissonError("the ring's order or limits would drop this term; read it into a wider ring")
    restricted = series if validity is None else series.assume_order(*validity)
    if len(restricted) < len(series):
        raise PoissonError("this term is past the order or the limits that the table states")
    return restricted


@contextmanager
def _at(path: Path, row: Row) -> Iterator[None]:
    try:
        yield
    except PoissonError as error:
        raise error_at(path, row.line, str(error)) from None
