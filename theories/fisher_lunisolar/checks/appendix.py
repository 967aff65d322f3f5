"""Appendix 1 against the print.

The scan of the appendix is upside down. A cell's `pattern` holds every reading that a fixed table of glyphs
allows, as a regular expression for its six figures. Each verdict follows from the patterns and the derived
values alone.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from itertools import zip_longest

from poisson.tabulation import Basis, Entry, Erratum, Run, Status
from theories.fisher_lunisolar.checks.reading import transcription, value_of

# Three rows are printed too small by this one factor, fitted to their readable cells. Its cause is unknown.
MISPRINT_FACTOR = 0.9938685

# The table, q, q', nu, p and k. The cells of a row share all but k, and so every factor but B.
Key = tuple[int, ...]

_FIGURE = re.compile(r"\[\d+\]|\\.|.")


def compare_appendix1(run: Run) -> Iterator[Entry]:
    table = run.table("fisher-appendix1")
    derived = {tuple(row.values())[:6]: row["value"] for row in table.rows}
    patterns = {
        tuple(int(row[name]) for name in ("table", "q", "q_prime", "nu", "p", "k")): row["pattern"]
        for row in transcription("appendix1")
    }
    paper, scan = _PrintedFormulas(table.parameters), _Scan(patterns, derived)
    for key, pattern in patterns.items():
        expected = paper.coefficient(*key[1:])
        status, basis, note = scan.verdict(key)
        if not math.isclose(derived[key], expected, rel_tol=1e-9):
            # This also guards the cells that cannot be read.
            status, note = Status.DISAGREEMENT, f"the paper's Tables 1-3 give {expected:.5e}"
        place = f"Table {key[0]}, (p, k): ({key[4]}, {key[5]})"
        errata = [scan.erratum] if status == Status.MISPRINT else []
        yield Entry(place, status, _shown(pattern), _figures(derived[key]), note, basis=basis, errata=errata)


class _Scan:
    """The readings of every cell beside the derived values."""

    def __init__(self, patterns: Mapping[Key, str], derived: Mapping[Key, float]) -> None:
        self._patterns, self._derived = patterns, derived
        agreeing = self._fitting(1)
        self._sound_rows = {key[:5] for key in agreeing}
        self._sizes_read = {_figures(abs(derived[key])) for key in agreeing}
        self._scaled = {key for key in self._fitting(MISPRINT_FACTOR) if key[:5] not in self._sound_rows}
        self._scaled_rows = {key[:5] for key in self._scaled}

    def verdict(self, key: Key) -> tuple[Status, Basis, str]:
        pattern, value = self._patterns[key], self._derived[key]
        shown = _shown(pattern)
        basis = Basis.UNREADABLE if shown is None else Basis.AMBIGUOUS if "?" in shown else Basis.READ
        if _fits(pattern, value):
            return Status.CONFIRMED if basis == Basis.READ else Status.CONSISTENT, basis, ""
        if key in self._scaled:
            return Status.MISPRINT, basis, ""
        if value and key[:5] in self._scaled_rows:
            return Status.MISPRINT, Basis.RESTORED, "The cell is damaged, and is classed by its row."
        if not pattern:
            return Status.ILLEGIBLE, basis, ""
        if key[:5] not in self._sound_rows:
            return Status.DISAGREEMENT, basis, "no cell of its row agrees"
        evidence = ["Another cell of the row agrees"]
        if _figures(abs(value)) in self._sizes_read:
            evidence.append("the same six figures are read in another cell")
        if _is_one_figure_off(pattern, value):
            evidence.append("a reading differs in one character only")
        return Status.ILLEGIBLE, Basis.SCAN_DIFFERS, "; ".join(evidence) + "."

    @property
    def erratum(self) -> Erratum:
        rows = sorted(self._scaled_rows)
        places = "; ".join(f"Table {row[0]}, row p = {row[4]}" for row in rows)
        evidence = (
            f"The one factor recurs in {len(rows)} rows, where {len(self._scaled)} cells show it and the "
            "rest are damaged. Q is what the paper's own Table 3 gives."
        )
        return Erratum(f"Appendix 1, {places}", f"{MISPRINT_FACTOR} Q", "Q", "author", evidence)

    def _fitting(self, factor: float) -> list[Key]:
        """The cells that can be read as this multiple of their value. A zero shows nothing."""
        return [
            key
            for key, pattern in self._patterns.items()
            if self._derived[key] and _fits(pattern, factor * self._derived[key])
        ]


def _figures(value: float) -> str:
    return f"{value + 0.0:.5e}"


def _fits(pattern: str, value: float) -> bool:
    return bool(re.fullmatch(pattern, _figures(value)))


def _readings(pattern: str) -> list[list[str]]:
    """For each alternative of a pattern, what each of its characters may be."""
    return [_FIGURE.findall(reading) for reading in pattern.split("|")]


def _is_one_figure_off(pattern: str, value: float) -> bool:
    text = _figures(value)
    return any(
        sum(not re.fullmatch(figure, right) for figure, right in zip(reading, text, strict=True)) == 1
        for reading in _readings(pattern)
        if len(reading) == len(text)
    )


def _shown(pattern: str) -> str | None:
    """The reading, with a question mark for each character that is in doubt."""

    def character(figures: tuple[str, ...]) -> str:
        first = figures[0]
        return "?" if len(set(figures)) > 1 or first[0] == "[" or first == r"\d" else first[-1]

    return "".join(map(character, zip_longest(*_readings(pattern), fillvalue="?"))) or None


class _PrintedFormulas:
    """Q as the paper's own Tables 1-3 and Eqs. 25-27 give it, with their listed corrections."""

    def __init__(self, constants: Mapping[str, float]) -> None:
        values = {"eps": math.radians(constants["obliquity"]), "J": math.radians(constants["inclination"])}
        values |= {
            row["name"]: value_of(row["printed"], **values)
            for row in transcription("equations")
            if row["equation"] == "26"
        }
        self._sin_J = math.sin(values["J"])
        self._c = {
            (int(row["q"]), int(row["q_prime"]), int(row["nu"])): value_of(row["c"])
            for row in transcription("table1")
        }
        self._B = {
            (int(row["q_prime"]), int(row["k"])): value_of(row["printed"], ep=constants["eccentricity"])
            for row in transcription("table2")
        }
        self._table3: dict[tuple[str, str, int], float] = {}
        for row in transcription("table3"):
            value = value_of(row["corrected"] or row["printed"], **values)
            self._table3 |= {
                (pair, row["kind"], int(row["p"])): value for pair in row["pairs_nu_qprime"].split()
            }

    def coefficient(self, q: int, q_prime: int, nu: int, p: int, k: int) -> float:
        C, S = (self._table3.get((f"({nu},{q_prime})", kind, abs(p)), 0.0) for kind in "CS")
        s_prime = -1 if (q_prime + nu) * p > 0 else 1
        F = (C + s_prime * S) / 2 * self._sin_J ** abs(p) if p else C
        return self._c[q, q_prime, nu] * self._B[q_prime, k] * F
