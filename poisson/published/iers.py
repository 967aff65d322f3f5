"""Tables 5.2 and 5.3 of the IERS Conventions (2003 and 2010): the pole, its origin, and nutation."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

import poisson
from poisson.published.arguments import IERS
from poisson.published.lines import Line, blocks_of, require_count, require_distinct
from poisson.published.model import Coordinate, PublishedSeries
from poisson.support.reading import quoted

# The tables of 2003 have no number, and are known by what they are for.
_TABLES_OF_2003 = {"the X coordinate": "5.2a", "the Y coordinate": "5.2b", "the quantity s(t)+XY/2": "5.2c"}
TITLE = re.compile(
    rf"Table ?5\.[23][a-z]\b|Expression for (?:{'|'.join(map(re.escape, _TABLES_OF_2003))})", re.IGNORECASE
)

_COORDINATES = {
    "5.2a": "X",
    "5.2b": "Y",
    "5.2d": "s_plus_half_XY",
    "5.2e": "GST_part",
    "5.3a": "dpsi",
    "5.3b": "deps",
}
_BLOCK = re.compile(r"j ?= ?([0-9]) (?:Number|Nb) of terms ?= ?([0-9]{1,7})$", re.IGNORECASE)
_RULE_OR_HEADINGS = re.compile(r"[-=_— ]+$|i .* L_Ne p_A$", re.IGNORECASE)
_POLYNOMIAL_TITLE = re.compile(r"Polynomial part \(unit (micro)?arcsecond", re.IGNORECASE)
_MONOMIAL = re.compile(r" ?([-+]|^) ?([0-9]{1,20}(?:\.[0-9]*)?)( ?t(?:\^([0-9]))?)?", re.IGNORECASE)
# The formula above the rows says how many blocks there are: "Sum_i,j=1,4 [...] * t^j" or "[...] * t".
_LAST_POWER = re.compile(r"Sum_i[,)]j=1,([0-9])|Sum_i\[.*\] \* t(?!\^)")
_CONSTANT = (0,) * len(IERS.polynomials)


def read(lines: Sequence[Line]) -> PublishedSeries:
    (title, prose), *blocks = blocks_of(lines, _BLOCK.match)
    name, table = _identify(title)
    for line in prose:
        if line.is_row:
            raise line.error(
                "a row of numbers, but no line 'j = 0  Number of terms = ...' comes before it, "
                "as it does in the tables of the Conventions (2010), and in tables 5.2 of 2003"
            )
    last_power = _last_power(prose)
    terms = list(_polynomial_part(title, prose)) if table.startswith("5.2") else []
    count = 0
    for power, (header, body) in enumerate(blocks):
        rows = [line for line in body if not _RULE_OR_HEADINGS.match(line.text)]
        terms += _read_block(header, rows, power)
        count += len(rows)
    if len(blocks) <= last_power:
        raise lines[-1].error(f"the file ends before the block j = {len(blocks)}")
    ring = poisson.Ring(IERS.time, list(IERS.polynomials), field="float")
    coordinate = Coordinate(ring.from_terms(terms), "microarcsec")
    return PublishedSeries(name, {_COORDINATES[table]: coordinate}, IERS, count)


def _identify(title: Line) -> tuple[str, str]:
    """The table's name, and its number in the Conventions (2010)."""
    text = title.text.lower()
    for subject, table in _TABLES_OF_2003.items():
        if text.startswith(f"expression for {subject.lower()}"):
            return f"IERS 2003 table {table}", table.replace("c", "d")
    for table in _COORDINATES:
        if table in text[:10]:
            return f"IERS table {table}", table
    raise title.error(f"the IERS tables that can be read are {', '.join(_COORDINATES)}")


def _last_power(prose: Sequence[Line]) -> int:
    formulas = (_LAST_POWER.search(line.text) for line in prose)
    return max((int(formula[1] or 1) for formula in formulas if formula), default=0)


def _polynomial_part(title: Line, prose: Sequence[Line]) -> Iterator[tuple]:
    """The polynomial stands in the prose alone, on the line after its own title."""
    for heading, line in pairwise(prose):
        if unit := _POLYNOMIAL_TITLE.match(heading.text):
            for power, coefficient in enumerate(_read_polynomial(line)):
                yield float(coefficient if unit[1] else coefficient * 10**6), (power,), _CONSTANT, "cos"
            return
    raise title.error("this table lacks its 'Polynomial part (unit microarcsecond)'")


def _read_polynomial(line: Line) -> Iterator[Fraction]:
    position = power = 0
    while position < len(line.text):
        found = _MONOMIAL.match(line.text, position)
        if not found or power != (int(found[4] or 1) if found[3] else 0):
            raise line.error(f"expected the polynomial's term in t^{power} at {quoted(line.text[position:])}")
        yield Fraction(found[1] + found[2])
        position, power = found.end(), power + 1


def _read_block(header: Line, rows: Sequence[Line], power: int) -> list[tuple]:
    stated_power, declared = map(int, _BLOCK.findall(header.text)[0])
    if stated_power != power:
        raise header.error(f"expected the block j = {power}, found j = {stated_power}")
    terms: list[tuple] = []
    indices = []
    for row in rows:
        fields = row.fields(17)
        # The sine comes first in every table, even where the formula above starts with the cosine.
        sine, cosine = row.decimals(fields[1:3])
        multipliers = row.integers(fields[3:])
        indices.append(row.integers(fields[:1]))
        terms += [(sine, (power,), multipliers, "sin"), (cosine, (power,), multipliers, "cos")]
    require_distinct(rows, indices, "index")
    require_count(header, declared, rows)
    return terms
