"""Tables for programs: CSV and JSON, with every digit and no layout."""

from __future__ import annotations

import csv
import io
import json
import math
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from poisson.tabulation.cells import Cell, Formula, cell_text
from poisson.tabulation.model import Table

# Python's json neither writes nor reads such an integer, so it goes as text, as a fraction does.
_TOO_LONG_FOR_JSON = 10**4300
# A spreadsheet runs a cell that starts with one of these.
_SPREADSHEET_TRIGGERS = ("=", "+", "-", "@", "\t", "\r")


def as_csv(table: Table) -> str:
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(_csv_field(column.name) for column in table.columns)
    writer.writerows(map(_csv_field, row.values()) for row in table.rows)
    return output.getvalue()


def as_json(table: Table) -> str:
    """One row a line, so that a change to a committed table is easy to read."""
    rows = ",\n".join("    " + _json_object(row) for row in table.rows)
    return (
        "{\n"
        f'  "name": {json.dumps(table.name)},\n'
        f'  "parameters": {_json_object(table.parameters)},\n'
        f'  "rows": [\n{rows}\n  ]\n'
        "}\n"
    )


def _csv_field(cell: Cell) -> str:
    # The csv module leaves a lone carriage return unquoted, which would split the row.
    text = cell_text(cell).replace("\r\n", "\n").replace("\r", "\n")
    leading = cell[0] if isinstance(cell, tuple) and cell else cell
    return "'" + text if isinstance(leading, str) and leading.startswith(_SPREADSHEET_TRIGGERS) else text


def _json_object(cells: Mapping[str, Cell]) -> str:
    return json.dumps({key: _json_value(cell) for key, cell in cells.items()})


def _json_value(cell: Cell) -> Any:
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else None
    if isinstance(cell, tuple):
        return [_json_value(item) for item in cell]
    if isinstance(cell, int) and abs(cell) >= _TOO_LONG_FOR_JSON:
        return cell_text(cell)
    return cell_text(cell) if isinstance(cell, Fraction | Decimal | Formula) else cell
