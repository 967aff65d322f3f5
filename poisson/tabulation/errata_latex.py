"""The errata in LaTeX, without headings, for the document that holds every table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from poisson.notation.latex import escape
from poisson.tabulation import errata
from poisson.tabulation.as_latex import fragment
from poisson.tabulation.comparison import Comparison, Entry, Status
from poisson.tabulation.corrections import in_latex
from poisson.tabulation.model import Column, Table

LONGEST_IN_A_COLUMN = 60
MOST_PLACES = 8


def opening() -> str:
    """What the errata are, and the words that they use."""
    meanings = [(escape(basis), escape(meaning)) for basis, meaning in errata.BASES.items()]
    paragraphs = [_paragraph(f"{errata.PURPOSE} A box marks what changes."), _paragraph(errata.COUNTING)]
    return "\n".join([*paragraphs, *_columns({"Basis": 0.2, "Meaning": 0.8}, meanings)]) + "\n"


def section(comparison: Comparison, width: float) -> str:
    """One check's counts and errata, for a text of this width in points."""
    misprints = [
        (escape(each.place), in_latex(each), escape(errata.FAULTS[each.fault]), escape(each.evidence))
        for each in errata.causes(comparison)
    ]
    whole = [
        *_shown_whole(comparison.having(Status.DISAGREEMENT), "disagreement at", "printed", "derived"),
        *_shown_whole(errata.unworded(comparison), "place", "for", "read"),
    ]
    lines = [
        _paragraph(comparison.summary() + "."),
        *(fragment(table, width).rstrip("\n") for table in whole),
        *_columns({"Place": 0.2, "Correction": 0.38, "Whose error": 0.14, "Evidence": 0.28}, misprints),
    ]
    for (basis, note), entries in errata.illegible(comparison).items():
        where = errata.places(entries) if len(entries) <= MOST_PLACES else f"listed in {errata.FILE_NAME}"
        lines.append(_paragraph(f"{len(entries)} illegible, {basis} ({where}). {note}"))
    return "\n".join(lines) + "\n"


def _paragraph(text: str) -> str:
    return rf"\par\smallskip{{\raggedright {escape(text.strip())}\par}}"


def _columns(shares: dict[str, float], rows: Sequence[Sequence[str]]) -> list[str]:
    """A table of running text across the page. `shares` gives each heading its part of the width."""
    if not rows:
        return []
    columns = "".join(rf"p{{\dimexpr{share}\linewidth-2\tabcolsep\relax}}" for share in shares.values())

    def line(cells: Sequence[str]) -> str:
        return (
            " & ".join(rf"\raggedright\lineskiplimit2pt\lineskip2pt {cell}" for cell in cells)
            + r"\tabularnewline\noalign{\smallskip}"
        )

    return [
        rf"{{\small\setlength{{\fboxsep}}{{1.2pt}}\begin{{longtable}}{{{columns}}}",
        rf"\hline\noalign{{\smallskip}}{line(list(shares))}\hline\noalign{{\smallskip}}\endhead\hline\endfoot",
        *map(line, rows),
        r"\end{longtable}}",
    ]


def _shown_whole(entries: list[Entry], place: str, printed: str, derived: str) -> Iterator[Table]:
    """Both values of each entry: side by side, or across the page where they are long."""
    for is_long, group in groupby(entries, _is_long):
        if not is_long:
            values = [Column(name, float_format=errata.FLOAT_FORMAT) for name in (printed, derived)]
            rows = [(entry.place, entry.printed, entry.derived, entry.note) for entry in group]
            yield Table([place, *values, "note"], rows)
            continue
        for entry in group:
            cells = [(printed, entry.printed), (derived, entry.derived), ("note", entry.note or None)]
            columns = [
                Column(entry.status.value),
                Column(f"at {entry.place}", float_format=errata.FLOAT_FORMAT),
            ]
            yield Table(columns, [row for row in cells if row[1] is not None])


def _is_long(entry: Entry) -> bool:
    return max(len(errata.shown(entry.printed)), len(errata.shown(entry.derived))) > LONGEST_IN_A_COLUMN
