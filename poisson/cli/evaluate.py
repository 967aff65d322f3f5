"""poisson eval"""

from __future__ import annotations

import argparse

import numpy as np

from poisson.cli.console import ExitStatus, warnings_as_messages
from poisson.cli.options import Output, add_output, read_numbers
from poisson.errors import PoissonError
from poisson.tabulation import Column, Table

SUMMARY = "evaluate a published series file (VSOP87, ELP 2000-82, IERS 5.2 and 5.3) at Julian dates"

# As many decimals as the published check values have.
_FLOAT_FORMATS = {"arcsec": ".5f", "microarcsec": ".5f", "km": ".5f"}
_VSOP87_FORMAT = ".10f"


def configure(parser: argparse.ArgumentParser) -> None:
    # argparse would list FILE last, where it is read as one more date.
    parser.usage = "%(prog)s FILE --jd JD... [options]"
    parser.add_argument("file", metavar="FILE", help="known by its content, whatever its name")
    parser.add_argument(
        "--jd",
        nargs="+",
        action="extend",
        required=True,
        metavar="JD",
        help="Julian dates in TT or TDB; J2000 is 2451545.0",
    )
    add_output(parser)


def run(arguments: argparse.Namespace) -> int:
    from poisson import published

    output = Output(arguments)
    for word in arguments.jd:
        if "/" in word:
            raise PoissonError(f"--jd takes Julian dates, such as 2451545.0, not {word.strip()!r}")
    dates = read_numbers(arguments.jd, "--jd")
    with warnings_as_messages():
        theory = published.read(arguments.file)
    coordinates = [np.asarray(values).tolist() for values in theory.evaluate(dates).values()]
    table = Table(
        "jd values",
        zip(dates, zip(*coordinates, strict=True), strict=True),
        name=theory.name,
        parameters={"coordinates": list(theory), "units": list(theory.units.values())},
        layout=_by_coordinate,
    )
    output.write(table.render(output.format))
    return ExitStatus.SUCCESS


def _by_coordinate(table: Table) -> list[Table]:
    columns = [
        Column(
            name if unit == "1" else f"{name} ({unit})", float_format=_FLOAT_FORMATS.get(unit, _VSOP87_FORMAT)
        )
        for name, unit in zip(table.parameters["coordinates"], table.parameters["units"], strict=True)
    ]
    return [Table(["jd", *columns], [(row["jd"], *row["values"]) for row in table.rows])]
