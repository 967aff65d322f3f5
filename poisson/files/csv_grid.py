"""Finding the table in a CSV file, whatever its separator and whatever stands around it."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from poisson.files.csv_layout import COEFFICIENT, EXACT, KIND
from poisson.support.csv_cells import SEPARATORS, Row, records, tidy
from poisson.support.reading import error_at

_LONGEST_PREAMBLE = 200  # lines
# What a spreadsheet shows in place of a number, in any language: #DIV/0!, #WERT!, #¡NUM!, ####.
_SPREADSHEET_ERROR = re.compile(r"#(?:#+|[¡¿]?[^\W\d][^\s,;|]*) *[,;\t|]")
_TERM_KIND = re.compile(r"(?:^|[,;\t|]) *(?:cos|sin) *(?:[,;\t|]|$)", re.IGNORECASE | re.MULTILINE)


class Grid(NamedTuple):
    """Every row has one cell for each heading, and no blanks around a cell."""

    separator: str
    header: Row
    rows: list[Row]


def find_grid(path: Path, text: str) -> Grid:
    source = io.StringIO(text)
    for number, line in enumerate(islice(source, _LONGEST_PREAMBLE), 1):
        for separator in SEPARATORS:
            if headings := _headings(line, separator):
                header = Row(number, headings)
                return Grid(separator, header, list(_rows(path, source, header, separator)))
    raise error_at(
        path, 1, f"found no row of headings with '{KIND}' and with '{COEFFICIENT}' or '{EXACT}' among them"
    )


def _headings(line: str, separator: str) -> list[str] | None:
    try:
        cells = tidy(next(records(iter([line]), separator), []), separator)
    except csv.Error:
        return None
    names = {cell.casefold() for cell in cells}
    is_prose = separator == " " and line.lstrip().startswith("#")
    return cells if KIND in names and names & {COEFFICIENT, EXACT} and not is_prose else None


def _rows(path: Path, source: Iterator[str], header: Row, separator: str) -> Iterator[Row]:
    width = len(header.cells)
    needed = max(index for index, heading in enumerate(header.cells, 1) if heading)
    reader = records(("\n" if _is_comment(line) else line for line in source), separator)
    line = header.line + 1
    try:
        for record in reader:
            cells = tidy(record, separator)
            if any(cells) and not _is_comment(",".join(cells)) and cells != header.cells:
                if len(cells) < needed or any(cells[width:]):
                    hint = "; a decimal comma needs quotes" if separator == "," and len(cells) > width else ""
                    raise error_at(path, line, f"{len(cells)} cells stand under {needed} headings{hint}")
                if any("\n" in cell and _TERM_KIND.search(cell.partition("\n")[2]) for cell in cells):
                    raise error_at(path, line, "a quotation mark is left open, and swallows the rows below")
                yield Row(line, cells[:width] + [""] * (width - len(cells)))
            line = header.line + reader.line_num + 1
    except csv.Error as error:
        raise error_at(path, line, f"this is not valid CSV: {error}") from error


def _is_comment(line: str) -> bool:
    text = line.strip()
    is_spoiled_term = _SPREADSHEET_ERROR.match(text) and _TERM_KIND.search(text)
    return text.startswith(("#", "```")) and not is_spoiled_term
