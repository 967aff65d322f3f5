"""The four output formats."""

from __future__ import annotations

import pkgutil

from poisson.errors import PoissonError
from poisson.support.writing import FilePath, as_path
from poisson.tabulation.model import Table

SUFFIXES = {"text": ".txt", "csv": ".csv", "json": ".json", "latex": ".tex"}
_WRITERS = {
    "text": "poisson.tabulation.as_text:as_text",
    "csv": "poisson.tabulation.as_data:as_csv",
    "json": "poisson.tabulation.as_data:as_json",
    "latex": "poisson.tabulation.as_latex:as_latex",
}


def render(table: Table, format: str, **options: object) -> str:
    """An option that is None was not given."""
    if format not in _WRITERS:
        raise PoissonError(f"there is no format {format!r}; the formats are {', '.join(_WRITERS)}")
    given = {name: value for name, value in options.items() if value is not None}
    if given and format != "latex":
        raise PoissonError(f"only the format latex takes {' and '.join(given)}, and this is {format}")
    return pkgutil.resolve_name(_WRITERS[format])(table, **given)


def format_for(path: FilePath) -> str:
    """The format that a file's suffix stands for; text if it stands for none."""
    suffix = as_path(path).suffix.lower()
    return next((format for format, known in SUFFIXES.items() if known == suffix), "text")
