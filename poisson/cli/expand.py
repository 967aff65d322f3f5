"""poisson expand"""

from __future__ import annotations

import argparse
import json
from typing import TYPE_CHECKING

import poisson
from poisson.cli.console import ExitStatus
from poisson.cli.options import Output, add_output, latex_options
from poisson.tabulation import Table
from poisson.tabulation.cells import cell_text

if TYPE_CHECKING:
    from poisson import Series

SUMMARY = "expand a function of elliptic motion in the eccentricity and the mean anomaly"
DEFAULT_ORDER = 7


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "formula", metavar="FORMULA", help='in r, a, e, f, E, l (or M) and eta, such as "(r/a)**-3*cos(2*f)"'
    )
    parser.add_argument(
        "--order",
        type=int,
        default=DEFAULT_ORDER,
        metavar="N",
        help=f"the highest power of e (default: {DEFAULT_ORDER})",
    )
    add_output(parser)
    parser.add_argument(
        "--layout",
        choices=("bare", "align", "document"),
        help="LaTeX as bare mathematics (the default), broken into lines, or ready for pdflatex",
    )


def run(arguments: argparse.Namespace) -> int:
    from poisson import elliptic

    latex_options(arguments, "layout")
    output = Output(arguments)
    if output.is_pdf:
        arguments.layout = "document"
    series = elliptic.expand(arguments.formula.strip(), arguments.order)
    output.write(_render(series, arguments, output.format))
    return ExitStatus.SUCCESS


def _render(series: Series, arguments: argparse.Namespace, format: str) -> str:
    if format == "text":
        return f"{series}\n"
    if format == "latex":
        return poisson.latex(series, layout=arguments.layout or "bare").rstrip("\n") + "\n"
    if format == "csv":
        rows = [(value, *powers, *multiples, kind) for value, powers, multiples, kind in series.terms()]
        return Table("coefficient e l kind", rows).render("csv")
    document = {
        "variables": ["e"],
        "angles": ["l"],
        "order": arguments.order if series.order is None else series.order,
        "terms": [(cell_text(value), *rest) for value, *rest in series.terms()],
    }
    return json.dumps(document) + "\n"
