"""The two schemes that Musen (1963) prints after his equation (9), beside the derived coefficients.

A scheme lists c(k) in (r/a)^n exp(imf) = sum of c(k) exp(ikg) over positive and negative k, for the
satellite and for the Sun, so that multiplying lines and adding arguments gives the product of the two.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from operator import itemgetter
from typing import Any

from poisson.tabulation import Column, Formula, Run, Status, Table, read_transcription
from theories.cayley.notation import argument, multiple_of, signed_polynomial

PRINTED_ORDER = 7


@dataclass(frozen=True)
class Block:
    """One half of a scheme: (r/a)^n exp(imf), of the Sun if primed."""

    scheme: int
    n: int
    m: int
    prime: str
    latex: str


BLOCKS = {
    "(a'/r')exp(if')": Block(1, -1, 1, "'", r"(a'/r') \exp(if')"),
    "(r/a)exp(if)": Block(1, 1, 1, "", r"(r/a) \exp(if)"),
    "a'/r'": Block(2, -1, 0, "'", "a'/r'"),
    "r/a": Block(2, 1, 0, "", "r/a"),
}
PRODUCTS = {
    1: (
        "(r/a)(a'/r') cos or sin of (f ± f' + ω ± ω')",
        r"$(r/a)(a'/r')$ cos or sin of $(f \pm f' + \omega \pm \omega')$",
    ),
    2: ("(r/a)(a'/r'), in cosines", "$(r/a)(a'/r')$, in cosines"),
}


def scheme_table(run: Run) -> Table:
    expansions = run.table("cayley", order=PRINTED_ORDER)
    coefficients = {name: two_sided(expansions, block.n, block.m) for name, block in BLOCKS.items()}
    return Table(
        "scheme function multiple power printed derived status note",
        [judged(entry, coefficients[entry["function"]]) for entry in printed_entries()],
        notes=(
            "Multiply each line of a scheme's first block by each line of its second, and add the "
            "arguments; the first scheme also adds ω ± ω'. The lines are as printed, "
            "model-transcribed from scanned text."
        ),
        layout=_as_printed,
    )


def printed_entries() -> list[dict[str, str]]:
    """`printed` is empty where illegible; `right_multiple` lists a value printed at the wrong argument."""
    return read_transcription("theories.cayley.printed", "schemes.csv")


def two_sided(expansions: Table, n: int, m: int) -> dict[tuple[int, int], Fraction]:
    """c(k) by (k, power of e): the cosine table holds c(k) + c(-k), and the sine table c(k) - c(-k)."""
    coefficients: dict[tuple[int, int], Fraction] = {}
    for row in expansions.rows:
        if (row["n"], row["m"]) == (n, m):
            for side in (1, -1):
                key = (side * row["multiple"], row["power"])
                share = Fraction(side if row["kind"] == "sin" else 1, 2)
                coefficients[key] = coefficients.get(key, 0) + share * row["value"]
    return coefficients


def judged(entry: Mapping[str, str], coefficients: Mapping[tuple[int, int], Fraction]) -> tuple[Any, ...]:
    """One entry's row. A listed misprint must be wrong where it stands, and right where it belongs."""
    block, multiple, power = BLOCKS[entry["function"]], int(entry["multiple"]), int(entry["power"])
    printed = Fraction(entry["printed"]) if entry["printed"] else None
    derived = coefficients.get((multiple, power), Fraction(0))
    status, note = Status.DISAGREEMENT, ""
    if printed is None:
        status = Status.ILLEGIBLE
    elif entry["right_multiple"]:
        right = int(entry["right_multiple"])
        if printed != derived and printed == coefficients.get((right, power)):
            status, note = Status.MISPRINT, f"belongs at {_signed(right, block)}"
    elif printed == derived:
        status = Status.CONFIRMED
    return (block.scheme, entry["function"], multiple, power, printed, derived, status, note)


def _signed(multiple: int, block: Block) -> str:
    return "+" * (multiple > 0) + multiple_of(multiple, "g" + block.prime)


def _as_printed(table: Table) -> Iterator[Table]:
    for name, rows in groupby(table.rows, itemgetter("function")):
        block = BLOCKS[name]
        lines = [
            _line(block, multiple, list(line)) for multiple, line in groupby(rows, itemgetter("multiple"))
        ]
        # The Sun's block opens each scheme.
        title, latex_title = (
            [f"Scheme {block.scheme}: {text}" for text in PRODUCTS[block.scheme]] if block.prime else ["", ""]
        )
        columns: list[Column | str] = [Column(name, latex=block.latex), "argument", "status"]
        yield Table(columns, lines, title=title, latex_title=latex_title)


def _line(block: Block, multiple: int, rows: list[dict[str, Any]]) -> tuple[Formula, Formula, str]:
    legible = {row["power"]: row["printed"] for row in rows if row["printed"] is not None}
    angle = _signed(multiple, block)
    if block.prime and block.m and multiple:
        # The first scheme serves f + f' by its upper signs, and f - f' by its lower.
        text, latex = ("±", r"\pm ") if multiple > 0 else ("∓", r"\mp ")
        shown = Formula(text + angle[1:], latex + angle[1:])
    else:
        shown = argument(angle)
    verdicts = dict.fromkeys(": ".join(filter(None, (row["status"], row["note"]))) for row in rows)
    return signed_polynomial("e" + block.prime, legible), shown, "; ".join(verdicts)
