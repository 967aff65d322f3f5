"""Cutting lines of CSV into cells, however a spreadsheet or a person separated them."""

from __future__ import annotations

import csv
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import _csv

SEPARATORS = (",", ";", "\t", "|", " ")


class Row(NamedTuple):
    line: int
    cells: list[str]


def records(lines: Iterable[str], separator: str) -> _csv.Reader:
    """A reader of the lines. Where blanks separate the cells, a run of them counts as one."""
    texts = (" ".join(line.split()) if separator == " " else line.removesuffix("\n") for line in lines)
    return csv.reader((text + "\n" for text in texts), delimiter=separator, skipinitialspace=True)


def tidy(record: list[str], separator: str) -> list[str]:
    # A spreadsheet that expects another separator takes a row for one cell, and may save it in quotes.
    if len(record) == 1 and separator in record[0] and "\n" not in record[0]:
        record = next(records(record, separator), [])
    return [cell.strip() for cell in record]
