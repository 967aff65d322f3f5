"""Printed entries that ship with a theory as package data."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields, replace
from importlib.resources import files
from typing import TYPE_CHECKING

from poisson.errors import PoissonError
from poisson.tabulation.cells import Formula
from poisson.tabulation.comparison import Entry, Erratum, compare

if TYPE_CHECKING:
    from poisson import Series

_TOKEN = re.compile(
    r"(?:\*\*|\^)(?:\((?P<group>[^()]*)\)|(?P<power>-?\w+))|(?P<name>[A-Za-z]\w*)(?P<call>\()?|\*"
)


def read_transcription(package: str, name: str) -> list[dict[str, str]]:
    """The rows of the CSV file `name` in a package, each as text by column.

    Cells are separated by commas, semicolons or tabs, whichever the first line has most of.
    """
    try:
        with files(package).joinpath(name).open("r", encoding="utf-8-sig") as file:
            lines = file.readlines()
        separator = max(",;\t", key="".join(lines[:1]).count)
        return list(csv.DictReader(lines, delimiter=separator))
    except (ImportError, OSError, UnicodeError, csv.Error) as error:
        raise PoissonError(f"cannot read {name} of the package {package}: {error}") from error


def read_errata(package: str, name: str = "errata.csv") -> dict[str, list[Erratum]]:
    """The errata in a package's CSV file, by the name of each entry that they concern.

    The columns are `entries`, which holds those names between semicolons, and the fields of `Erratum`.
    """
    columns = ["entries", *(field.name for field in fields(Erratum))]
    found: dict[str, list[Erratum]] = {}
    for number, row in enumerate(read_transcription(package, name), 1):
        if not any(row.values()):
            continue
        named = {heading.strip().lower(): cell for heading, cell in row.items() if heading}
        cells = [(named.get(column) or "").strip() for column in columns]
        if None in row or not all(cells[:4]):
            raise PoissonError(
                f"row {number} of {name} needs one cell for each of {', '.join(columns)}, "
                "as named in the first line; a cell that holds the separator needs quotes"
            )
        entries, place, wrong, right, fault, evidence = cells
        for entry in entries.split(";"):
            found.setdefault(entry.strip(), []).append(
                Erratum(place, wrong, right, fault.lower() or "unknown", evidence)
            )
    return found


def judge_formula(
    row: Mapping[str, str],
    derived: Series,
    read: Callable[[str], Series] | None = None,
    write: Callable[[Series], Formula] = Formula.of,
    *,
    symbols: Mapping[str, str] | None = None,
    errata: Iterable[Erratum] = (),
) -> Entry:
    """Compare a transcribed formula with a derived series, exactly.

    The row has `name` and `printed` (empty if illegible). It may have `corrected`, `basis`, a `place` or an
    `equation`, and a `note` or a `status` whose part after ": " is one. `read` turns text into a series, by
    default of the derived one's ring. `write` shows the derived series, `symbols` gives LaTeX for names in
    the printed text, and `errata` word a misprint.
    """
    if not {"name", "printed"} <= row.keys():
        raise PoissonError(f"a printed formula needs the columns name and printed, not {', '.join(row)}")
    equation = row.get("equation", "")
    source = f" ({'Eq. ' if equation[0].isdigit() else ''}{equation})" if equation else ""
    entry = compare(
        row.get("place") or row["name"] + source,
        row["printed"] or None,
        derived,
        corrected=row.get("corrected") or None,
        agree=lambda text, series: (read or derived.ring)(text) == series,
        note=row.get("note") or row.get("status", "").partition(": ")[2],
        basis=row.get("basis"),
        errata=errata,
    )
    printed = entry.printed and _as_printed(entry.printed, symbols or {})
    return replace(entry, printed=printed, derived=write(derived))


def _as_printed(text: str, symbols: Mapping[str, str]) -> Formula:
    """A transcription typeset sign for sign. SymPy would rearrange it, and could merge a misprint away."""
    from poisson.notation.symbols import symbol_table

    def typeset(token: re.Match[str]) -> str:
        if token["call"]:
            return rf"\operatorname{{{token['name']}}}("
        if name := token["name"]:
            return "{" + (symbols.get(name) or symbol_table([name], {})[name]) + "}"
        exponent = token["group"] or token["power"]
        return f"^{{{exponent}}}" if exponent else r"{\cdot}\allowbreak "

    return Formula(text, _TOKEN.sub(typeset, text))
