"""How `check` and `regenerate` report a comparison with the print."""

from __future__ import annotations

from poisson.cli.console import ExitStatus, complain_at_length, wrapped
from poisson.tabulation import Comparison, Entry, Status
from poisson.tabulation.errata import lines, shown
from poisson.tabulation.regeneration import Outcome


def report(outcome: Outcome, *listed: Status, where: str = "") -> ExitStatus:
    """Print each check's counts and its entries of the listed statuses; then the total, and a verdict.

    `where` tells the reader where to find more.
    """
    for comparison in outcome.comparisons:
        print(wrapped(f"{comparison.name}: {comparison.source}"))
        print(wrapped(comparison.summary(), "  "))
        for entry in comparison.having(*listed):
            if not entry.errata:
                print(wrapped(_line(entry), "  "))
        for line in lines(comparison) if Status.MISPRINT in listed else ():
            print(wrapped(line, "  "))
    for failure in outcome.failures:
        complain_at_length(failure)
    print()
    if outcome.comparisons:
        print(wrapped(_total(outcome.comparisons)))
    if where:
        print(wrapped(where))
    return _verdict(outcome)


def _total(comparisons: list[Comparison]) -> str:
    entries = tuple(entry for comparison in comparisons for entry in comparison.entries)
    return f"Total of {counted(len(comparisons), 'check')}: {Comparison('', '', entries).summary()}."


def _verdict(outcome: Outcome) -> ExitStatus:
    disagreeing = {each.name: len(each.having(Status.DISAGREEMENT)) for each in outcome.comparisons}
    count, gaps = sum(disagreeing.values()), _gaps(outcome)
    if count:
        names = ", ".join(name for name, number in disagreeing.items() if number)
        print(wrapped(f"FAILED: {counted(count, 'disagreement')} with the print, listed above under {names}"))
    if gaps:
        print(wrapped(f"INCOMPLETE: {' and '.join(gaps)}"))
    if count or gaps:
        return ExitStatus.DISAGREEMENT if count else ExitStatus.BAD_INPUT
    if outcome.comparisons:
        print("PASSED: no entry disagrees with the derivation, but for known misprints and damaged scans")
    else:
        print("NOT COMPARED: these tables have no printed counterpart")
    return ExitStatus.SUCCESS


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _gaps(outcome: Outcome) -> list[str]:
    counts = {
        ("package of tables", "packages of tables", "could not be loaded"): outcome.left_out,
        ("table or check", "tables or checks", "failed"): len(outcome.failures),
    }
    return [f"{n} {one if n == 1 else several} {fate}" for (one, several, fate), n in counts.items() if n]


def _line(entry: Entry) -> str:
    note = f" ({entry.note})" if entry.note else ""
    printed = shown(entry.printed) or "nothing"
    return f"{entry.status} at {entry.place}: printed {printed}, derived {shown(entry.derived)}{note}"
