"""Deriving many tables at once: comparing them with the print, and writing them to a directory."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from poisson.errors import PoissonError
from poisson.support.entry_points import describe
from poisson.support.progress import progress
from poisson.support.writing import require_writable, write_atomically
from poisson.tabulation import document, errata
from poisson.tabulation.catalogue import Catalogue, checks_of
from poisson.tabulation.comparison import Comparison
from poisson.tabulation.definition import Check
from poisson.tabulation.formats import SUFFIXES
from poisson.tabulation.model import Table
from poisson.tabulation.run import Run


@dataclass
class Outcome:
    """What was derived and compared, and a message for each table or check that failed.

    `left_out` counts the packages that failed to load, if every table was asked for.
    """

    tables: list[Table] = field(default_factory=list)
    comparisons: list[Comparison] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    left_out: int = 0

    @contextmanager
    def attempt(self, name: str) -> Iterator[None]:
        """One theory's fault must not cost the others their tables."""
        try:
            yield
        except Exception as error:
            if os.environ.get("POISSON_TRACEBACK"):
                raise
            self.failures.append(f"{name} failed: {describe(error)}")


def check(catalogue: Catalogue, names: Sequence[str] = ()) -> Outcome:
    """Compare the named tables, theories or checks, or all, with the print."""
    outcome = Outcome(left_out=0 if names else len(catalogue.problems))
    _compare(Run(catalogue), catalogue.select_checks(names), outcome)
    return outcome


def regenerate(catalogue: Catalogue, directory: Path, names: Sequence[str] = ()) -> Outcome:
    """Write the named tables, or all, in every format at their default settings, with the errata.

    The errata page and the document keep their sections on what is not derived this time.
    """
    definitions = catalogue.select(names)
    page, book = directory / errata.FILE_NAME, directory / document.FILE_NAME
    try:
        directory.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise PoissonError(f"cannot make the directory {directory}: a file has that name") from None
    except OSError as error:
        raise PoissonError(f"cannot make the directory {directory}: {error.strerror}") from error
    require_writable(page)
    require_writable(book)

    run, outcome = Run(catalogue), Outcome(left_out=0 if names else len(catalogue.problems))
    sections: dict[str, str] = {}
    for definition in progress(definitions, "tables", unit="table"):
        with outcome.attempt(definition.name):
            table = run.table(definition.name)
            files = {table.name + suffix: table.render(format) for format, suffix in SUFFIXES.items()}
            for file_name, content in files.items():
                write_atomically(directory / file_name, content)
            sections |= document.table_section(table, definition.chapter)
            outcome.tables.append(table)
    _compare(run, checks_of(definitions), outcome)
    for comparison in outcome.comparisons:
        with outcome.attempt(f"the errata of {comparison.name}"):
            sections |= document.errata_section(comparison)

    is_partial = bool(names or outcome.failures or outcome.left_out)
    write_atomically(page, errata.errata_page(outcome.comparisons, _read(page) if is_partial else ""))
    earlier = document.sections(_read(book)) if is_partial else {}
    write_atomically(book, document.assemble(earlier | sections, catalogue))
    return outcome


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""


def _compare(run: Run, checks: list[Check], outcome: Outcome) -> None:
    for printed in progress(checks, "checks", unit="check"):
        with outcome.attempt(f"the check {printed.name}"):
            outcome.comparisons.append(run.check(printed))
