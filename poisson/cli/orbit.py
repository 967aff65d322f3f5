"""poisson orbit"""

from __future__ import annotations

import argparse
import math
import re
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from poisson.cli.console import ExitStatus, complain
from poisson.cli.options import Output, add_output, add_settings, given_settings, read_numbers
from poisson.errors import LimitError, PoissonError
from poisson.tabulation import Column, Table

if TYPE_CHECKING:
    from poisson.orbits import Elements, OrbitTheory

SUMMARY = "follow satellites with an analytical theory, or by numerical integration"
MOST_ROWS = 2_000_000

COLUMNS = (
    Column("t", latex="t"),
    *(Column(axis, latex=axis, float_format=".7f") for axis in "xyz"),
    *(Column(f"v{axis}", latex=f"v_{axis}", float_format=".10f") for axis in "xyz"),
)
_ANGLES = {"i": "i", "node": r"\Omega", "perigee": r"\omega", "mean_anomaly": "M"}
MEAN_COLUMNS = (
    Column("a", latex="a", float_format=".7f"),
    Column("e", latex="e", float_format=".10f"),
    *(Column(name, latex=symbol, float_format=".8f") for name, symbol in _ANGLES.items()),
)


def configure(parser: argparse.ArgumentParser) -> None:
    # argparse would list THEORY last, where it is read as one more time.
    parser.usage = (
        "%(prog)s THEORY (--state X Y Z VX VY VZ | --elements A E I NODE PERIGEE M | --file FILE)\n"
        "       (--at SECONDS... | --mean) [options]"
    )
    parser.add_argument(
        "theory", metavar="THEORY", help="brouwer, hansen, popovic, lunisolar, musen, numerical or a plug-in"
    )
    given = parser.add_mutually_exclusive_group(required=True)
    given.add_argument(
        "--state",
        nargs=6,
        metavar=("X", "Y", "Z", "VX", "VY", "VZ"),
        help="the osculating state at time 0, in km and km/s",
    )
    given.add_argument(
        "--elements",
        nargs=6,
        metavar=("A", "E", "I", "NODE", "PERIGEE", "M"),
        help="the osculating elements at time 0, in km and degrees",
    )
    given.add_argument(
        "--file", help="a CSV file of orbits, headed x y z vx vy vz or a e i node perigee mean_anomaly"
    )
    wanted = parser.add_mutually_exclusive_group(required=True)
    wanted.add_argument(
        "--at", nargs="+", action="extend", metavar="SECONDS", help="times, or ranges as START:STOP:STEP"
    )
    wanted.add_argument("--mean", action="store_true", help="print the mean elements at time 0")
    parser.add_argument(
        "--refused",
        choices=("raise", "nan"),
        help="nan: leave the cells of a refused orbit empty, and go on with the others",
    )
    add_settings(parser)
    add_output(parser)
    parser.epilog = "--set takes mu, radius and j2 to j5: the Earth's by default, or for musen the Moon's."


def run(arguments: argparse.Namespace) -> int:
    from poisson.orbits.theory import find_theory

    output = Output(arguments)
    names, orbits, source = _given_orbits(arguments)
    times = None if arguments.mean else _read_times(arguments.at, MOST_ROWS // max(1, len(names)))
    theory = find_theory(arguments.theory)
    if given_only_in_python := set(theory.objects) & set(given := given_settings(arguments)):
        raise PoissonError(f"{min(given_only_in_python)} is an object, which only Python can give")
    settings = theory.read(given)
    refused = arguments.refused or "raise"
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            if times is None:
                blocks = _mean_rows(arguments.theory, theory, orbits, settings, refused)
            else:
                blocks = _state_rows(theory, orbits, times, settings, refused)
        except PoissonError as error:
            raise _with_name(error, names) from None
    for message in dict.fromkeys(line for warning in caught for line in _lines(warning.message, names)):
        complain(f"warning: {message}")

    labels = [[name] for name in names] or [[]]
    table = Table(
        [*([Column("name")] if names else []), *(MEAN_COLUMNS if times is None else COLUMNS)],
        [
            [*label, *(None if math.isnan(value) else value for value in row)]
            for label, block in zip(labels, blocks, strict=True)
            for row in block
        ],
        name=arguments.theory,
        title=theory.summary,
        parameters=settings | source,
        notes="Mean elements at time 0, in km and degrees."
        if times is None
        else "Times are in seconds, positions in km and velocities in km/s.",
    )
    output.write(table.render(output.format))
    return ExitStatus.SUCCESS


def _given_orbits(arguments: argparse.Namespace) -> tuple[list[str], Any, dict[str, Any]]:
    """The names, which only a file has, the orbits, and what the table says of their source."""
    from poisson.orbits import Elements
    from poisson.orbits.catalogue import read_catalogue

    if arguments.file is not None:
        names, orbits = read_catalogue(Path(arguments.file))
        return names, _within_a_turn(orbits) if isinstance(orbits, Elements) else orbits, {}
    if arguments.state:
        state = read_numbers(arguments.state, "--state")
        return [], state, {"state": state}
    a, e, *degrees = elements = read_numbers(arguments.elements, "--elements")
    return [], _within_a_turn(Elements(a, e, *map(math.radians, degrees))), {"elements": elements}


def _within_a_turn(elements: Elements) -> Elements:
    """Python's own warning would ask for radians, and the command takes degrees."""
    import numpy as np

    if (largest := np.max(np.abs(elements.i))) <= math.tau:
        return elements
    complain(f"warning: the inclination {math.degrees(largest):g} is above 360 degrees")
    return elements._replace(i=np.fmod(elements.i, math.tau))


def _read_times(words: list[str], most: int) -> list[float]:
    """A range includes its end, if a whole number of steps reaches it."""
    times: list[float] = []
    for word in words:
        start, *rest = read_numbers(word.split(":"), "--at")
        if rest and (len(rest) != 2 or not rest[1] or (rest[0] - start) / rest[1] < 0):
            raise PoissonError(
                f"a range is START:STOP:STEP in seconds, with a step towards STOP, not {word.strip()!r}"
            )
        stop, step = rest or (start, 1.0)
        steps = (stop - start) / step * (1 + 1e-12)
        if len(times) + steps >= most:
            raise LimitError(f"the table would have more than {MOST_ROWS:,} rows; ask for fewer times")
        # Fifteen digits make three steps of 0.1 come to 0.3.
        times += [start, *(float(f"{start + n * step:.15g}") for n in range(1, int(steps) + 1))]
    return times


def _state_rows(
    theory: OrbitTheory, orbits: Any, times: list[float], settings: dict[str, Any], refused: str
) -> list[list[list[float]]]:
    from poisson.orbits import propagate

    states = propagate(theory, orbits, times, **{"refused": refused} | settings).reshape(-1, len(times), 6)
    return [[[time, *row] for time, row in zip(times, block, strict=True)] for block in states.tolist()]


def _mean_rows(
    name: str, theory: OrbitTheory, given: Any, settings: dict[str, Any], refused: str
) -> list[list[list[float]]]:
    from poisson.orbits import Refusals
    from poisson.orbits.theory import planet_apart
    from poisson.support.entry_points import resolve

    if theory.mean_elements is None:
        raise PoissonError(f"{name} has no mean elements to print; brouwer has")
    planet, values = planet_apart(settings)
    orbits = Refusals(given, planet, refused)
    mean = resolve(theory.mean_elements)(orbits, planet, **values)
    orbits.warn()
    return [[[float(a), float(e), *map(math.degrees, angles)]] for a, e, *angles in zip(*mean, strict=True)]


def _with_name(error: PoissonError, names: list[str]) -> PoissonError:
    match = re.fullmatch(r"(.*) \(at index (\d+)\)", str(error), re.DOTALL)
    if not (match and names):
        return error
    return type(error)(f"orbit {names[int(match[2])]}: {match[1]} (--refused nan goes on with the others)")


def _lines(warning: Warning | str, names: list[str]) -> list[str]:
    """One line for each orbit of a file that the warning concerns."""
    reasons = getattr(warning, "reasons", None)
    if not (reasons and names):
        return [str(warning)]
    verb = " is left empty" if str(warning).startswith("refused") else ""
    return [f"orbit {names[index]}{verb}: {reason}" for index, reason in reasons.items()]
