"""The lines of a published file, and the numbers in them."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from poisson.errors import PoissonError
from poisson.support.reading import error_at, quoted

_LONGEST_LINE = 1000
_INTEGER = re.compile(r"[-+]?[0-9]{1,9}")
# Fortran writes the exponent of a double with a D.
_DECIMAL = re.compile(r"[-+]?(?:[0-9]{1,20}(?:\.[0-9]*)?|\.[0-9]+)(?:[EeDd][-+]?[0-9]{1,2})?")
_TOUCHING_SIGN = re.compile(r"(?<=[0-9.])-")
_ROW = re.compile(r"(?:[-+]?[0-9][0-9.]*(?: |(?=-))){7}")


@dataclass(frozen=True)
class Line:
    """A line that is neither blank nor a comment, with single blanks between its words."""

    path: Path
    number: int
    text: str

    @property
    def is_row(self) -> bool:
        return _ROW.match(self.text) is not None

    def error(self, problem: str) -> PoissonError:
        return error_at(self.path, self.number, problem)

    def fields(self, count: int) -> list[str]:
        """Fixed-width fields touch when one is full: `8-13` is two of them."""
        fields = _TOUCHING_SIGN.sub(" -", self.text).split()
        if len(fields) != count:
            raise self.error(f"a row has {count} numbers, but {quoted(self.text)} has {len(fields)} fields")
        return fields

    def integers(self, fields: Sequence[str]) -> tuple[int, ...]:
        self._require(fields, _INTEGER, "an integer")
        return tuple(map(int, fields))

    def decimals(self, fields: Sequence[str]) -> tuple[float, ...]:
        self._require(fields, _DECIMAL, "a number")
        return tuple(float(field.lower().replace("d", "e")) for field in fields)

    def _require(self, fields: Sequence[str], form: re.Pattern[str], expected: str) -> None:
        for field in fields:
            if not form.fullmatch(field):
                raise self.error(f"{quoted(field)} is not {expected}")


def lines_of(path: Path, text: str) -> list[Line]:
    lines = []
    for number, raw in enumerate(text.split("\n"), 1):
        line = Line(path, number, " ".join(raw.partition("#")[0].split()))
        if len(line.text) > _LONGEST_LINE:
            raise line.error(f"no published series has a line of {len(line.text)} characters")
        if line.text:
            lines.append(line)
    return lines


def blocks_of(lines: Sequence[Line], is_header: Callable[[str], object]) -> list[tuple[Line, list[Line]]]:
    """Each header with the lines under it. The first line is a header."""
    blocks: list[tuple[Line, list[Line]]] = [(lines[0], [])]
    for line in lines[1:]:
        if is_header(line.text):
            blocks.append((line, []))
        else:
            blocks[-1][1].append(line)
    return blocks


def require_count(header: Line, declared: int, rows: Sequence[Line]) -> None:
    if len(rows) != declared:
        end = rows[-1] if rows else header
        raise header.error(f"block declares {declared} terms, found {len(rows)} up to line {end.number}")


def require_distinct(rows: Sequence[Line], keys: Sequence[object], what: str) -> None:
    first: dict[object, Line] = {}
    for row, key in zip(rows, keys, strict=True):
        if first.setdefault(key, row) is not row:
            raise row.error(f"this row repeats the {what} of line {first[key].number}")
