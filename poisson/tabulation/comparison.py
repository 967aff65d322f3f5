"""Printed entries beside derived ones."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from enum import StrEnum
from typing import Any

from poisson.errors import PoissonError


class Status(StrEnum):
    """How an entry compares with the derivation: CONFIRMED, CONSISTENT, MISPRINT, ILLEGIBLE or
    DISAGREEMENT.

    Only an entry that was read from the page can be confirmed. On any other `Basis`, agreement is
    consistency.
    """

    CONFIRMED = "confirmed"
    CONSISTENT = "consistent"
    MISPRINT = "misprint"
    ILLEGIBLE = "illegible"
    DISAGREEMENT = "disagreement"


class Basis(StrEnum):
    """How the value that stands for a printed one was obtained. Only what was read counts as printed.

    - READ, AMBIGUOUS, UNREADABLE: the scan has one reading, several, or none.
    - RESTORED: a damaged part was supplied from its context or from the derivation.
    - SCAN_DIFFERS: no reading agrees, and the entries around it show that the scan is at fault.
    - DEFINITION, IDENTITY: the entry defines a symbol, or compares two derived quantities.
    - SECOND_HAND, COMPUTED, RECALLED: from a copy of the source, worked out, or from memory.
    """

    READ = "read"
    AMBIGUOUS = "ambiguous"
    RESTORED = "restored"
    SCAN_DIFFERS = "scan differs"
    UNREADABLE = "unreadable"
    DEFINITION = "definition"
    IDENTITY = "identity"
    SECOND_HAND = "second-hand copy"
    COMPUTED = "computed"
    RECALLED = "recalled"


@dataclass(frozen=True)
class Erratum:
    """One cause of misprints: at `place`, for `wrong` read `right`.

    The two are short, and in the paper's own symbols, as "16 H²/G⁴". Their difference is marked when
    they are shown, unless ⟦ ⟧ mark it already. `fault` says whose error the `evidence` supports: "author",
    "scan" or "unknown". Entries with equal errata share a row of the errata.
    """

    place: str
    wrong: str
    right: str
    fault: str = "unknown"
    evidence: str = ""

    def __post_init__(self) -> None:
        if self.fault not in ("author", "scan", "unknown"):
            raise PoissonError(f"the fault at {self.place} is author, scan or unknown, not {self.fault!r}")
        if self.fault != "unknown" and not self.evidence:
            raise PoissonError(f"the erratum at {self.place} blames the {self.fault}, and needs evidence")


@dataclass(frozen=True, init=False)
class Entry:
    """The verdict on one printed cell or formula. `printed` and `derived` are anything a table can hold.

    `basis` says how the entry was read; by default it follows from the status. `errata` word a misprint.
    """

    place: str
    status: Status
    printed: Any
    derived: Any
    note: str
    _: KW_ONLY
    basis: Basis
    errata: tuple[Erratum, ...]

    def __init__(
        self,
        place: str,
        status: Status | str,
        printed: Any,
        derived: Any,
        note: str = "",
        *,
        basis: Basis | str | None = None,
        errata: Iterable[Erratum] = (),
    ) -> None:
        status = Status(status)
        vars(self).update(
            place=place,
            status=status,
            printed=printed,
            derived=derived,
            note=note,
            basis=_as_basis(basis) if basis else _usual_basis(status, printed),
            errata=tuple(errata) if status == Status.MISPRINT else (),
        )


def _as_basis(name: str) -> Basis:
    try:
        return Basis(name)
    except ValueError:
        raise PoissonError(f"the basis of an entry is one of {', '.join(Basis)}; not {name!r}") from None


def _usual_basis(status: Status, printed: Any) -> Basis:
    if printed is None or status == Status.ILLEGIBLE:
        return Basis.UNREADABLE
    return Basis.AMBIGUOUS if status == Status.CONSISTENT else Basis.READ


def compare(
    place: str,
    printed: Any,
    derived: Any,
    *,
    corrected: Any = None,
    ambiguous: bool = False,
    agree: Callable[[Any, Any], bool] = operator.eq,
    note: str = "",
    basis: Basis | str | None = None,
    errata: Iterable[Erratum] = (),
) -> Entry:
    """Judge a printed entry by `agree(printed, derived)`. A `printed` of None is illegible.

    Giving `corrected` lists the entry as a misprint, which `errata` put into words. That excuses nothing
    by itself: the derived value must agree with the correction and differ from the print.

    `basis` says how `printed` was obtained, and `ambiguous=True` is short for `basis="ambiguous"`. Only
    what was read can be confirmed: on any other basis, agreement is consistency.

    >>> from poisson.tabulation import compare
    >>> compare("Eq. 3", 5, 5).status.value, compare("Eq. 3", 5, 5, basis="restored").status.value
    ('confirmed', 'consistent')
    """
    how = _as_basis(basis) if basis else Basis.AMBIGUOUS if ambiguous else Basis.READ
    if corrected is not None and not agree(corrected, derived):
        status, note = Status.DISAGREEMENT, f"the listed correction is {corrected}"
    elif printed is None:
        status = Status.ILLEGIBLE
    elif not agree(printed, derived):
        status = Status.DISAGREEMENT if corrected is None else Status.MISPRINT
    elif corrected is not None:
        status, note = Status.DISAGREEMENT, "listed as a misprint, but it agrees"
    else:
        status = Status.CONFIRMED if how == Basis.READ else Status.CONSISTENT
    how = Basis.UNREADABLE if printed is None else how
    return Entry(place, status, printed, derived, note, basis=how, errata=errata)


@dataclass(frozen=True)
class Comparison:
    """The outcome of one check."""

    name: str
    source: str
    entries: tuple[Entry, ...]

    @property
    def counts(self) -> dict[Status, int]:
        """The number of entries of each status, on whatever basis."""
        return {status: len(self.having(status)) for status in Status}

    def having(self, *statuses: Status) -> list[Entry]:
        """The entries that have any of these statuses."""
        return [entry for entry in self.entries if entry.status in statuses]

    def summary(self) -> str:
        """The verdicts on the entries that were read, and then how many others there are on each basis."""
        read = Counter(entry.status for entry in self.entries if entry.basis == Basis.READ)
        others: Counter[Basis] = Counter(entry.basis for entry in self.entries if entry.basis != Basis.READ)
        always = (Status.CONFIRMED, Status.MISPRINT, Status.DISAGREEMENT)
        text = _counted(read.total(), "printed entry")
        if read:
            text += ": " + ", ".join(
                _counted(read[each], each) for each in Status if read[each] or each in always
            )
        if others:
            text += "; not counted: " + ", ".join(
                _counted(others[each], each) for each in Basis if others[each]
            )
            faults = [
                _counted(count, status)
                for status in (Status.MISPRINT, Status.DISAGREEMENT)
                if (count := self.counts[status] - read[status])
            ]
            text += f" ({' and '.join(faults)} among them)" if faults else ""
        return text


_PLURALS = {
    "printed entry": "printed entries",
    "misprint": "misprints",
    "disagreement": "disagreements",
    "definition": "definitions",
    "identity": "identities",
    "second-hand copy": "second-hand copies",
    "scan differs": "where the scan differs",
}


def _counted(count: int, word: str) -> str:
    return f"{count} {word if count == 1 and word != Basis.SCAN_DIFFERS else _PLURALS.get(word, word)}"
