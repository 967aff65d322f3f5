"""What a survey is given: the points of its grid, and the settings that they share."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

from poisson import LimitError, PoissonError
from poisson.tabulation import Setting
from theories.musen.orbit import HIGHEST_DEGREE, Orbit, lunar_satellite

Axis: TypeAlias = "str | float | Iterable[str | float]"

MOON_RADIUS = 1737.4  # km
MOST_POINTS = 100_000
AXES = (
    Setting("a0", None, "mean distance, km", kind=float, minimum=MOON_RADIUS, maximum=60000),
    Setting("e0", None, "mean eccentricity", kind=float, minimum=0, maximum=0.95),
    Setting("I0", None, "inclination to the Earth's orbit, degrees", kind=float, minimum=0, maximum=180),
)
PHASES = ("g0", "g0_prime", "omega0", "omega0_prime")
SETTINGS = (
    Setting("years", 10.0, minimum=0.001, maximum=1000),
    Setting("cutoff", 1e-6, minimum=1e-15, maximum=1e-5),
    Setting("max_terms", 1000, minimum=1),
    Setting("max_degree", 6, minimum=2, maximum=HIGHEST_DEGREE),
    *(Setting(name, 0.0, minimum=-360, maximum=360) for name in PHASES),
)


class Point(NamedTuple):
    a0: float
    e0: float
    I0: float

    def orbit(self, settings: Mapping[str, Any]) -> Orbit:
        return lunar_satellite(*self, **{name: settings[name] for name in ("max_degree", *PHASES)})


def read_grid(a0: Axis, e0: Axis, I0: Axis) -> list[Point]:
    """Every combination of the values, in ascending order."""
    axes = [_read_axis(axis, given) for axis, given in zip(AXES, (a0, e0, I0), strict=True)]
    if (size := math.prod(map(len, axes))) > MOST_POINTS:
        raise LimitError(f"a survey has at most {MOST_POINTS} points, and this grid has {size}")
    return [Point(*values) for values in itertools.product(*axes)]


def _read_axis(axis: Setting, given: Axis) -> list[float]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        given = [] if given is None else [given]
    values: list[float] = []
    for item in given:
        for word in item.replace(",", " ").split() if isinstance(item, str) else [item]:
            values += _read_range(axis, word) if ":" in str(word) else [axis.read(word)]
    if not values or None in values:
        raise PoissonError(f"{axis.name} needs one or more numbers")
    # Rounded, so that 0.1 + 0.2 in a range is the same point as a typed 0.3. The sum turns -0 into 0.
    return sorted({float(f"{value:.12g}") + 0.0 for value in values})


def _read_range(axis: Setting, text: Any) -> list[float]:
    parts = str(text).split(":")
    if len(parts) != 3:
        raise PoissonError(f"a range of {axis.name} is FIRST:LAST:STEP, not {text!r}")
    first, last = map(axis.read, parts[:2])
    step = Setting(f"the step of {axis.name}", None, kind=float).read(parts[2])
    if step <= 0 or last < first:
        raise PoissonError(f"the range {text} of {axis.name} must ascend, by a positive step")
    steps = (last - first) / step + 1e-9
    if steps > MOST_POINTS:
        raise LimitError(f"a survey has at most {MOST_POINTS} points, and the range {text} has more")
    return [min(first + k * step, last) for k in range(math.floor(steps) + 1)]
