"""Options that several commands share."""

from __future__ import annotations

import argparse
import sys
from typing import Any

from poisson.errors import PoissonError
from poisson.support.settings import Setting
from poisson.support.writing import require_writable, write_atomically
from poisson.tabulation import pdf
from poisson.tabulation.formats import SUFFIXES, format_for


def add_settings(parser: argparse.ArgumentParser) -> None:
    """Give a command's parser the options `--order` and `--set`. `given_settings` reads them."""
    parser.add_argument("--order", type=int, metavar="N", help="the highest order kept")
    parser.add_argument(
        "--set",
        dest="settings",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a setting (may be repeated); angles are in degrees",
    )


def given_settings(arguments: argparse.Namespace) -> dict[str, str]:
    """The text of each `--set`, and of `--order` as the setting "order"."""
    given = {} if arguments.order is None else {"order": str(arguments.order)}
    for assignment in arguments.settings:
        key, equals, value = (part.strip() for part in assignment.partition("="))
        if not (key and equals):
            raise PoissonError(f"--set takes KEY=VALUE, not {assignment!r}")
        if given.setdefault(key, value) != value:
            raise PoissonError(f"{key} is set twice, to {given[key]} and to {value}")
    return given


def read_numbers(words: list[str], option: str) -> list[float]:
    """Numbers as people paste them: with a typographic minus, or a comma after each."""
    number = Setting(f"each value of {option}", None, kind=float)
    return [number.read(word.strip().removesuffix(",")) for word in words]


def add_output(parser: argparse.ArgumentParser) -> None:
    """Give a command's parser the options `--format` and `-o`. `Output` reads them."""
    parser.add_argument("--format", choices=SUFFIXES, help="default: what the suffix of FILE says, or text")
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="write to FILE, not to standard output; FILE.pdf is typeset"
    )


class Output:
    """Where a result goes, and in which format. Made before the work, so that a bad path fails at once."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self.path: str | None = None if arguments.output == "-" else arguments.output
        self.format: str = arguments.format or (format_for(self.path) if self.path else "text")
        self.is_pdf = self.path is not None and pdf.is_pdf(self.path)
        if self.is_pdf:
            if arguments.format not in (None, "latex"):
                raise PoissonError(f"a PDF is made from LaTeX, not from {self.format}: leave out --format")
            pdf.require_pdflatex()
            self.format = "latex"
        if self.path is not None:
            require_writable(self.path)

    def write(self, text: str) -> None:
        """Write the text to the file that `-o` named, whole or not at all, or else to standard output."""
        if self.path is None:
            # In one large write, Python does not notice that the reader of a pipe has gone.
            sys.stdout.writelines(text.splitlines(keepends=True))
        elif self.is_pdf:
            pdf.write_pdf(self.path, text)
        else:
            write_atomically(self.path, text)


def latex_options(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Those of the named options that were given. They are for LaTeX, and so choose that format."""
    given = {name: getattr(arguments, name) for name in names if getattr(arguments, name) is not None}
    if given:
        path = arguments.output
        implied = format_for(path) if path and path.lower().endswith((".csv", ".json")) else "latex"
        if (format := arguments.format or implied) != "latex":
            raise PoissonError(f"--{next(iter(given))} is for LaTeX, not for {format}")
        arguments.format = "latex"
    return given
