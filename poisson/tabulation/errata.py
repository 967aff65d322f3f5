"""The errata: what they list for each check, and the Markdown page that holds them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

from poisson.tabulation.cells import as_cell, cell_text
from poisson.tabulation.comparison import Basis, Comparison, Entry, Erratum, Status
from poisson.tabulation.corrections import in_words

FILE_NAME = "errata.md"
FLOAT_FORMAT = ".10g"

PURPOSE = (
    "Each section compares one source with its derivation, and gives one row to each cause of a difference. "
    "The papers are model-transcribed from scanned text, and their printed pages were not seen. "
    "An error is called the author's if it recurs or later results carry it, and the scan's if the scan is "
    "visibly damaged in that way at that place. Otherwise it is unknown whose it is."
)
COUNTING = (
    "Only what was read counts as a printed entry. It is confirmed if it agrees with the derivation, a "
    "misprint if its correction does, and otherwise a disagreement. The rest is compared too."
)
BASES = {
    Basis.READ: "The scan has one reading.",
    Basis.AMBIGUOUS: "The scan has several readings, and one agrees or shows the misprint.",
    Basis.RESTORED: "Part of the entry is damaged, and was supplied from its context or the derivation.",
    Basis.SCAN_DIFFERS: "No reading agrees, and the entries around it show that the scan is at fault.",
    Basis.UNREADABLE: "The scan has no reading.",
    Basis.DEFINITION: "The entry defines a symbol, so it can hardly disagree.",
    Basis.IDENTITY: "Two derived quantities are compared. Nothing is printed.",
    Basis.SECOND_HAND: "The value comes from a copy of the source.",
    Basis.COMPUTED: "The value was worked out, and is not printed.",
    Basis.RECALLED: "The value is from memory, and was not checked against a source.",
}
FAULTS = {"author": "the author's", "scan": "the scan's", "unknown": "unknown"}


def causes(comparison: Comparison) -> dict[Erratum, list[Entry]]:
    """The misprinted entries by their cause."""
    found: dict[Erratum, list[Entry]] = {}
    for entry in comparison.having(Status.MISPRINT):
        for erratum in entry.errata:
            found.setdefault(erratum, []).append(entry)
    return found


def unworded(comparison: Comparison) -> list[Entry]:
    """The misprints that come with no erratum, and so are shown whole."""
    return [entry for entry in comparison.having(Status.MISPRINT) if not entry.errata]


def illegible(comparison: Comparison) -> dict[tuple[Basis, str], list[Entry]]:
    """The illegible entries by their basis and note."""
    found: dict[tuple[Basis, str], list[Entry]] = {}
    for entry in comparison.having(Status.ILLEGIBLE):
        found.setdefault((entry.basis, entry.note), []).append(entry)
    return dict(sorted(found.items(), key=lambda item: (item[0][0], -len(item[1]))))


def places(entries: Iterable[Entry]) -> str:
    """The places in one list, in which neighbours share what stands before their first colon."""
    split = (entry.place.partition(": ") for entry in entries)
    return "; ".join(
        head + colon + ", ".join(rest for *_, rest in group if rest)
        for (head, colon), group in groupby(split, lambda parts: parts[:2])
    )


def lines(comparison: Comparison) -> list[str]:
    """Each cause of a misprint, in a line of plain text."""
    return [
        f"{each.place}: {in_words(each)} (whose error: {FAULTS[each.fault]})" for each in causes(comparison)
    ]


def shown(value: Any) -> str:
    """A printed or derived value on one line."""
    return " ".join(cell_text(as_cell(value), FLOAT_FORMAT).split())


def errata_page(comparisons: Iterable[Comparison], earlier_page: str = "") -> str:
    """The page, keeping those sections of an earlier one that were not compared again."""
    found = sections(earlier_page) | {comparison.name: _section(comparison) for comparison in comparisons}
    opening = [
        "# Errata",
        "",
        f"Written by `poisson regenerate`. {PURPOSE} The signs ⟦ ⟧ mark what changes.",
        "",
        COUNTING,
        *_table(["Basis", "Meaning"], list(BASES.items())),
    ]
    return "\n".join([*opening, "", *(found[name] for name in sorted(found))])


def sections(page: str) -> dict[str, str]:
    """The text of each check's section, by the check's name."""
    parts = re.split(r"^(?=## \S)", page, flags=re.MULTILINE)[1:]
    return {part.split()[1]: part.rstrip("\n") + "\n" for part in parts}


def _section(comparison: Comparison) -> str:
    disagreements = [
        (_plain(entry.place), _code(entry.printed), _code(entry.derived), _plain(entry.note))
        for entry in comparison.having(Status.DISAGREEMENT)
    ]
    misprints = [
        (_plain(each.place), _plain(in_words(each)), FAULTS[each.fault], _plain(each.evidence))
        for each in causes(comparison)
    ] + [
        (
            _plain(entry.place),
            f"for {_code(entry.printed)} read {_code(entry.derived)}",
            "unknown",
            _plain(entry.note),
        )
        for entry in unworded(comparison)
    ]
    unread = [
        (str(len(entries)), basis, _plain(note), _plain(places(entries)))
        for (basis, note), entries in illegible(comparison).items()
    ]
    text = [
        *(f"## {comparison.name}", "", _plain(comparison.source), "", comparison.summary() + "."),
        *_table(["Disagreement at", "Printed", "Derived", "Note"], disagreements),
        *_table(["Place", "Correction", "Whose error", "Evidence"], misprints),
        *_table(["Illegible", "Basis", "Evidence", "Places"], unread),
    ]
    return "\n".join(text) + "\n"


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    every = [headings, ["---"] * len(headings), *rows]
    return ["", *("| " + " | ".join(row) + " |" for row in every)] if rows else []


def _plain(text: str) -> str:
    return re.sub(r"([\\`*_<>\[\]|#&$~])", r"\\\1", " ".join(text.split()))


def _code(value: Any) -> str:
    text = shown(value)
    if "`" in text:
        return _plain(text)
    return "`" + text.replace("|", r"\|") + "`" if text else ""
