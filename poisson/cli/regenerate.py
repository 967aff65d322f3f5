"""poisson regenerate"""

from __future__ import annotations

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

from poisson.cli.console import discover_with_warnings, warnings_as_messages, wrapped
from poisson.cli.report import counted, report
from poisson.support.writing import require_writable
from poisson.tabulation import Status, document, errata, pdf
from poisson.tabulation.regeneration import regenerate

SUMMARY = "derive tables into a directory, in every format, with errata"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="tables or theories (default: all)")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default="tables",
        metavar="DIR",
        help="default: tables. FILE.pdf gets the typeset book, and nothing else is written",
    )


def run(arguments: argparse.Namespace) -> int:
    target: Path = arguments.output
    if target.suffix.lower() == ".pdf" and not target.is_dir():
        return _as_book(target, arguments.names)
    with warnings_as_messages():
        outcome = regenerate(discover_with_warnings(), target, arguments.names)
    for table in outcome.tables:
        print(wrapped(f"wrote {target / table.name}.{{txt,csv,json,tex}}: {counted(len(table), 'row')}"))
    for name in (errata.FILE_NAME, document.FILE_NAME):
        print(wrapped(f"wrote {target / name}"))
    where = (
        f"Wrote {counted(len(outcome.tables), 'table')} to {target}. There, {errata.FILE_NAME} lists the "
        f"misprints, and pdflatex makes a book of {document.FILE_NAME}."
    )
    return report(outcome, Status.DISAGREEMENT, where=where)


def _as_book(target: Path, names: list[str]) -> int:
    pdf.require_pdflatex()
    require_writable(target)
    with TemporaryDirectory() as folder, warnings_as_messages():
        outcome = regenerate(discover_with_warnings(), Path(folder), names)
        pdf.write_pdf(target, Path(folder, document.FILE_NAME).read_text(encoding="utf-8"))
    where = f"Wrote {counted(len(outcome.tables), 'table')} to {target}, whose last chapter is the errata."
    return report(outcome, Status.DISAGREEMENT, where=where)
