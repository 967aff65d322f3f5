"""Tables 1, 2 and 3 against the print. An entry whose scan had to be restored is at best consistent."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from poisson.tabulation import Entry, Run, Status, compare
from theories.fisher_lunisolar.checks.reading import errata_of, same_function, transcription


def compare_table1(run: Run) -> Iterator[Entry]:
    """One entry for each row, with its four formulas."""
    columns = ("A", "c", "A_prime", "dA_dcosi")
    derived = {(row["q"], row["q_prime"], row["nu"]): row for row in run.table("fisher-table1").rows}

    def same_row(first: str, second: str) -> bool:
        return all(map(same_function, first.split(";"), second.split(";")))

    for row in transcription("table1"):
        key = (int(row["q"]), int(row["q_prime"]), int(row["nu"]))
        place = "Table 1, q = {}, q′ = {}, ν = {}".format(*key)
        found = derived.pop(key, None)
        if found is None:
            yield Entry(place, Status.DISAGREEMENT, row["c"], None, "the derivation has no such row")
            continue
        printed, ours = ("; ".join(str(cells[name]) for name in columns) for cells in (row, found))
        entry = compare(place, printed, ours, agree=same_row, basis=row["basis"], note=row["note"])
        if row["printed_nu"] != row["nu"] and entry.status != Status.DISAGREEMENT:
            entry = compare(
                place, int(row["printed_nu"]), key[2], corrected=key[2], errata=errata_of("Table 1")
            )
        yield entry
    yield from _not_printed(derived)


def compare_table2(run: Run) -> Iterator[Entry]:
    derived = {(row["q_prime"], row["j"]): row["expression"] for row in run.table("fisher-table2").rows}
    for row in transcription("table2"):
        key = (int(row["q_prime"]), int(row["j"]))
        yield compare_formula("Table 2, q′ = {}, i′ = {}".format(*key), row, derived.pop(key, 0))
    yield from _not_printed(derived)


def compare_table3(run: Run) -> Iterator[Entry]:
    derived = {
        (frozenset(row["pairs"].split()), row["kind"], row["p"]): row["expression"]
        for row in run.table("fisher-table3").rows
        if row["pairs"]
    }
    for row in transcription("table3"):
        pairs = row["pairs_nu_qprime"].split()
        found = derived.pop((frozenset(pairs), row["kind"], int(row["p"])), 0)
        name = f"{row['kind']}{row['p']} {pairs[0]}"
        yield compare_formula(f"Table 3, {name}", row, found, name)
    yield from _not_printed(derived)


def compare_formula(place: str, row: dict[str, str], derived: Any, name: str = "") -> Entry:
    """The verdict on a row with the columns printed, basis, note and, for a misprint, corrected."""
    return compare(
        place,
        row["printed"],
        derived,
        corrected=row.get("corrected") or None,
        basis=row["basis"],
        agree=same_function,
        note=row["note"],
        errata=errata_of(name),
    )


def _not_printed(left_over: dict[Any, Any]) -> Iterator[Entry]:
    for key, value in left_over.items():
        yield Entry(
            str(key), Status.DISAGREEMENT, None, str(value), "the print has no such entry", basis="computed"
        )
