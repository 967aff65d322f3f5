"""Reading a CSV file of orbits, as people type it or spreadsheets save it."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from poisson.orbits.elements import Elements
from poisson.orbits.validation import Floats
from poisson.support.csv_cells import SEPARATORS, Row, records, tidy
from poisson.support.reading import error_at, quoted, read_text

STATE = ("x", "y", "z", "vx", "vy", "vz")

_LONGEST_PREAMBLE = 200  # lines
_SUMMARIES = ("total", "totals", "grand total", "sum", "average")
# Headings without case, blanks or punctuation. "omega" is left out: only its case tells node from perigee.
_SPELLINGS = {
    "name": "name id satellite object objectname orbit",
    "t": "t time",
    "a": "a sma semimajoraxis",
    "e": "e ecc eccentricity",
    "i": "i inc incl inclination",
    "node": "node raan ascendingnode raofascnode longitudeofascendingnode",
    "perigee": "perigee argp aop argperigee argofperigee argumentofperigee argofpericenter",
    "mean_anomaly": "meananomaly m ma",
    **{name: name for name in STATE},
}
_COLUMN = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_LENGTH, _SPEED = {"km": 1.0, "m": 1e-3}, {"km/s": 1.0, "kms": 1.0, "m/s": 1e-3}
_ANGLE = dict.fromkeys(("deg", "degrees", "°"), 1.0) | dict.fromkeys(("rad", "radians"), 180 / math.pi)
_UNITS = {
    **dict.fromkeys(("a", "x", "y", "z"), _LENGTH),
    **dict.fromkeys(("vx", "vy", "vz"), _SPEED),
    **dict.fromkeys(("i", "node", "perigee", "mean_anomaly"), _ANGLE),
}
_WITH_UNIT = re.compile(r"(.+?)(?:\s*[(\[](.*)[)\]]|[\s_/]+(km/s|m/s|km_s|km|deg|degrees|rad|radians|m))")
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,.' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")
_TWO_READINGS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_BELOW_A_THOUSAND = ("i", "node", "perigee")


class Catalogue(NamedTuple):
    """`orbits` is an array of states in km and km/s, or `Elements` in km and radians."""

    names: list[str]
    orbits: Floats | Elements


def read_catalogue(path: Path) -> Catalogue:
    """The orbits of a file with the columns of a state, or of elements in degrees. Others are ignored."""
    lines = read_text(path).replace("\0", "").split("\n")
    header, separator = _find_header(path, lines)
    places, scales = _columns(path, header)
    wanted = STATE if set(STATE) <= set(places) else Elements._fields
    rows = list(_rows(path, lines, header, separator))
    if not rows:
        raise error_at(path, header.line, "no orbit stands under these headings")
    marks = _decimal_marks([(name, row.cells[places[name]]) for row in rows for name in wanted])

    def number(row: Row, name: str) -> float:
        try:
            return _number(row.cells[places[name]], marks) * scales[name]
        except ValueError as error:
            raise error_at(path, row.line, f"{name} {error}") from None

    for row in rows:
        if "t" in places and number(row, "t") != 0:
            raise error_at(path, row.line, "each orbit is given at time 0, so t must be 0 or left out")
        if "name" in places and row.cells[places["name"]].casefold().rstrip(":") in _SUMMARIES:
            raise error_at(path, row.line, "this row sums up the others, and is no orbit; delete it")
    values = np.array([[number(row, name) for name in wanted] for row in rows])
    given = [row.cells[places["name"]] if "name" in places else "" for row in rows]
    names = [name or str(count) for count, name in enumerate(given, 1)]
    if wanted == STATE:
        return Catalogue(names, values)
    return Catalogue(names, Elements(*values.T[:2], *np.radians(values.T[2:])))


def _find_header(path: Path, lines: list[str]) -> tuple[Row, str]:
    nearest, lacking = 1, list(STATE)
    for line, text in enumerate(lines[:_LONGEST_PREAMBLE], 1):
        for separator in SEPARATORS:
            try:
                cells = tidy(next(records([text.lstrip("# ")], separator), []), separator)
            except csv.Error:
                continue
            found = [_heading(cell)[0] for cell in cells]
            for needed in (STATE, Elements._fields):
                missing = [name for name in needed if name not in found]
                if not missing and not _is_prose(found, lines[line:], separator):
                    return _with_units(Row(line, cells), lines, separator), separator
                if missing and len(missing) < min(len(lacking), 4):
                    nearest, lacking = line, missing
    lack = f"; this line lacks {', '.join(lacking)}" if len(lacking) < len(STATE) else ""
    raise error_at(
        path,
        nearest,
        f"found no headings {' '.join(STATE)} or {' '.join(Elements._fields)}{lack}",
    )


def _is_prose(found: list[str], rest: list[str], separator: str) -> bool:
    """A line of the title may list the columns too. Then the true headings follow it."""
    following = next((line for line in rest if line.strip(" ,;\t|") and not _is_comment(line)), "")
    named = sum(bool(_heading(word)[0]) for word in re.split(r"[,;\t| ]", following))
    return (separator == " " and found.count("") > 3) or (named >= 5 and not re.search(r"\d", following))


def _with_units(header: Row, lines: list[str], separator: str) -> Row:
    """The headings, joined to a row of units if one stands under them."""
    try:
        below = tidy(next(records(lines[header.line : header.line + 1], separator), []), separator)
    except csv.Error:
        return header
    units = [cell.strip("()[]-") for cell in below]
    if not any(below) or any(re.search(r"\d", unit) for unit in units) or len(units) != len(header.cells):
        return header
    pairs = zip(header.cells, units, strict=True)
    return Row(header.line + 1, [f"{cell} ({unit})" if unit else cell for cell, unit in pairs])


def _heading(cell: str) -> tuple[str, str]:
    """The column that a heading names, or "", and its unit."""
    text, unit = cell.casefold().strip("*`"), ""
    if match := _WITH_UNIT.fullmatch(text):
        text, unit = match[1], (match[2] or match[3] or "").strip().replace("_", "/")
    return _COLUMN.get(re.sub(r"[\W_]", "", text), ""), unit


def _columns(path: Path, header: Row) -> tuple[dict[str, int], dict[str, float]]:
    """The place of each column, and the factor that takes it to km, km/s or degrees."""
    places: dict[str, int] = {}
    scales = {}
    headings = [_heading(cell) for cell in header.cells]
    complete = [kind for kind in (STATE, Elements._fields) if set(kind) <= {name for name, _ in headings}]
    if not complete:
        raise error_at(path, header.line, "this row is neither an orbit nor the units of the headings")
    if len(complete) > 1:
        raise error_at(path, header.line, "there are both states and elements; keep one of the two")
    for place, (name, unit) in enumerate(headings):
        # Beside a state, a column m may well be a mass.
        if name not in ("name", "t", *complete[0]) or (name == "name" and name in places):
            continue
        if name in places:
            raise error_at(path, header.line, f"two columns give {name}")
        if unit and name in _UNITS and unit not in _UNITS[name]:
            raise error_at(path, header.line, f"{name} is in {' or '.join(_UNITS[name])}, not {quoted(unit)}")
        places[name], scales[name] = place, _UNITS.get(name, {}).get(unit, 1.0)
    return places, scales


def _rows(path: Path, lines: list[str], header: Row, separator: str) -> Iterator[Row]:
    width = len(header.cells)
    needed = max(place for place, cell in enumerate(header.cells, 1) if _heading(cell)[0] not in ("", "name"))
    body = ["" if _is_comment(line) else line for line in lines[header.line :]]
    reader, line = records(body, separator), header.line + 1
    try:
        for record in reader:
            cells = tidy(record, separator)
            if any(cells) and cells != header.cells:
                if len(cells) < needed or any(cells[width:]):
                    hint = "; a decimal comma needs quotes" if separator == "," and len(cells) > width else ""
                    raise error_at(path, line, f"{len(cells)} cells stand under {width} headings{hint}")
                if any(part.count(separator) >= 5 for cell in cells for part in cell.split("\n")[1:]):
                    raise error_at(path, line, "a quotation mark is left open, and swallows the rows below")
                yield Row(line, [" ".join(cell.split()) for cell in cells] + [""] * (width - len(cells)))
            line = header.line + reader.line_num + 1
    except csv.Error as error:
        raise error_at(path, line, f"this is not valid CSV: {error}") from error


def _is_comment(line: str) -> bool:
    """Also a rule under the headings. An orbit named "#1" is no comment, and nor is a spreadsheet's #REF!."""
    text = line.strip().lstrip('"')
    is_orbit = not text.startswith("# ") and len(re.findall(r"[,;\t|] *\"?[-+]?\d", text)) >= 5
    return (text.startswith(("#", "```")) and not is_orbit) or not text.strip("-=:| ")


def _decimal_marks(cells: list[tuple[str, str]]) -> set[str]:
    """The marks that some cell of the file shows to be decimal."""
    plain = [cell for name, cell in cells if name in _BELOW_A_THOUSAND or not _TWO_READINGS.fullmatch(cell)]
    return {match[1] for cell in plain if (match := re.search(r"([.,])\d*(?:[eE].*|°)?$", cell))}


def _number(cell: str, marks: set[str]) -> float:
    text = cell.casefold().removeprefix("'").removesuffix("°").strip()
    if _TWO_READINGS.fullmatch(text):
        if not (marks == {","} if "," in text else marks != {","}):
            raise ValueError(
                f"is {quoted(cell)}, whose mark may be decimal or may group thousands; "
                "write the numbers without grouping, and with one kind of decimal mark"
            )
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    text = text.replace(",", ".")
    if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
        raise ValueError(f"must be a finite number, not {quoted(cell)}" if cell else "is empty")
    return float(text)
