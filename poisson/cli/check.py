"""poisson check"""

from __future__ import annotations

import argparse

from poisson.cli.console import discover_with_warnings, warnings_as_messages, wrapped
from poisson.cli.report import report
from poisson.tabulation import Status, errata
from poisson.tabulation.regeneration import check

SUMMARY = "derive tables, and compare them with what was printed"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="tables, theories or checks (default: all)")


def run(arguments: argparse.Namespace) -> int:
    catalogue = discover_with_warnings()
    with warnings_as_messages():
        outcome = check(catalogue, arguments.names)
    for definition in catalogue.select(arguments.names):
        if not definition.checks:
            print(wrapped(f"{definition.name}: nothing printed to compare with"))
    where = f"The misprints are listed above. `poisson regenerate` writes the evidence to {errata.FILE_NAME}."
    has_misprints = any(comparison.having(Status.MISPRINT) for comparison in outcome.comparisons)
    return report(outcome, Status.MISPRINT, Status.DISAGREEMENT, where=where if has_misprints else "")
