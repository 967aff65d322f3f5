"""poisson survey"""

from __future__ import annotations

import argparse
import io
import sys
import warnings
from pathlib import Path

from poisson import PoissonError
from poisson.plugins import FORMATS, complain, given_settings, write_atomically
from poisson.tabulation import Table
from theories.musen.survey.chart import plot_map
from theories.musen.survey.driver import survey_points
from theories.musen.survey.grid import AXES, SETTINGS, read_grid

SUMMARY = "survey the stability of a grid of lunar-satellite orbits"

DEFAULT_GRID = {"a0": "4000:28000:6000", "e0": "0.1", "I0": "15:165:30"}


def configure(parser: argparse.ArgumentParser) -> None:
    for axis in AXES:
        parser.add_argument(
            f"--{axis.name}",
            nargs="+",
            action="extend",
            metavar="VALUES",
            help=f"{axis.help} (default {DEFAULT_GRID[axis.name]})",
        )
    parser.add_argument(
        "--set",
        dest="settings",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a setting: " + ", ".join(f"{each.name}={each.default:g}" for each in SETTINGS),
    )
    parser.add_argument(
        "-o",
        "--output",
        default="survey",
        metavar="FOLDER",
        help="for survey.csv, survey.png and the finished points, from which a run resumes (default survey)",
    )
    parser.add_argument("--format", choices=FORMATS, default="text", help="of the table that is printed")
    parser.add_argument("--workers", type=int, metavar="N", help="local processes (default: one a core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="use the Dask cluster at tcp://HOST:PORT")
    parser.set_defaults(order=None)
    parser.epilog = "VALUES are numbers, or ranges FIRST:LAST:STEP."


def run(arguments: argparse.Namespace) -> int:
    points = read_grid(*(getattr(arguments, name) or default for name, default in DEFAULT_GRID.items()))
    folder = Path(arguments.output)
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
        table = survey_points(
            points, given_settings(arguments), folder, arguments.workers, arguments.scheduler
        )
    table.write(folder / "survey.csv")
    _write_map(table, folder / "survey.png")
    sys.stdout.writelines(table.render(arguments.format).splitlines(keepends=True))
    return 0


def _write_map(table: Table, path: Path) -> None:
    try:
        figure = plot_map(table)
    except PoissonError as error:
        # The map of an earlier grid must not stand beside the new table.
        path.unlink(missing_ok=True)
        complain(f"warning: no map was drawn: {error}")
        return
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=110)
    write_atomically(path, image.getvalue())
