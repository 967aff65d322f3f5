"""What a published file holds: series, their units, and their angles as functions of the date."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from poisson.errors import LimitError, PoissonError
from poisson.published.arguments import J2000, Arguments

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    import poisson as ps
    from poisson import Phase, Ring, Series
    from poisson.hints import RealValue

# Far past the span of any of these theories, and well short of an overflow.
_FARTHEST_DAYS = 365.25e6


class Coordinate(NamedTuple):
    series: Series
    unit: str
    is_longitude: bool = False


class _NoSuchCoordinate(PoissonError, KeyError):
    __str__ = PoissonError.__str__


class PublishedSeries(Mapping[str, "Series"]):
    """The coordinates of one file, by name and in the file's order. `read` makes it.

    `name` says which file it is, `rows` counts its rows of terms, and `units` maps each coordinate to
    its unit. All the series belong to `ring`.
    """

    def __init__(
        self, name: str, coordinates: Mapping[str, Coordinate], arguments: Arguments, rows: int
    ) -> None:
        self.name = name
        self.rows = rows
        self._coordinates = dict(coordinates)
        self._arguments = arguments

    @property
    def ring(self) -> Ring:
        """The ring of floats that holds every coordinate, with the time as a variable."""
        return next(iter(self.values())).ring

    @property
    def units(self) -> dict[str, str]:
        """The unit of each coordinate, by name."""
        return {name: coordinate.unit for name, coordinate in self._coordinates.items()}

    @property
    def days_per_unit(self) -> float:
        """The unit of time: a Julian millennium for VSOP87, and a Julian century for the others."""
        return self._arguments.days

    @property
    def rates(self) -> dict[str, float]:
        """The rate of each angle at J2000, in radians per unit of time.

        >>> from pathlib import Path
        >>> heading = "Table 5.3a: nutation in longitude\\nj = 0  Number of terms = 1\\n"
        >>> _ = Path("nutation.txt").write_text(heading + "1 -170.00 0.00 0 0 0 0 1 0 0 0 0 0 0 0 0 0\\n")
        >>> round(ps.published.read("nutation.txt").rates["Om"], 3)
        -33.757
        """
        return {name: polynomial[1] for name, polynomial in self._arguments.polynomials.items()}

    def arguments(self, jd: ArrayLike) -> dict[str, RealValue]:
        """The value of every symbol of the ring at Julian dates, as `Series.evaluate` takes them."""
        time = _days_from_j2000(jd) / self._arguments.days
        values: dict[str, Any] = dict.fromkeys(self.ring.variable_names, time)
        for name, polynomial in self._arguments.polynomials.items():
            values[name] = np.polyval(polynomial[::-1], time) % math.tau
        return {name: value if np.ndim(value) else float(value) for name, value in values.items()}

    def evaluate(self, jd: ArrayLike) -> dict[str, RealValue]:
        """Each coordinate at a Julian date (TT or TDB) or an array of them. Longitudes lie in [0, 2π)."""
        arguments = self.arguments(jd)
        values = {}
        for name, coordinate in self._coordinates.items():
            value = coordinate.series.evaluate(**arguments)
            values[name] = value % math.tau if coordinate.is_longitude else value
        return values

    def longitude(self, ring: Ring | None = None) -> Phase:
        """VSOP87's longitude as the body's mean longitude, an angle, plus a series.

        Take `cos` and `sin` of this, and not of the coordinate, which holds the whole mean motion. They need
        a `ring` with a cutoff, and an order for the powers of the time.

        >>> from pathlib import Path
        >>> head = "VSOP87 VERSION D4 EARTH VARIABLE {} (LBR) *T**{} 1 TERMS\\n"
        >>> row = "43{0}{1} 1 0 0 0 0 0 0 0 0 0 0 0 0 0.0 {2} {2} 0.0 0.0\\n"
        >>> blocks = [(1, 0, 1.75), (1, 1, 6283.3), (2, 0, 0.001), (3, 0, 1.0)]  # an invented Earth
        >>> _ = Path("earth.txt").write_text("".join((head.format(*b) + row.format(*b)) for b in blocks))
        >>> ps.published.read("earth.txt").longitude().angle
        L_E
        """
        found = [coordinate.series for coordinate in self._coordinates.values() if coordinate.is_longitude]
        if not found:
            raise PoissonError(f"{self.name} has no longitude that holds a mean motion")
        time = self._arguments.time
        rate = float(found[0].average().coefficient_of(**{time: 1}))
        name = min(self.rates, key=lambda angle: abs(self.rates[angle] - rate))
        shift = found[0] - self._arguments.polynomials[name][0] - self.rates[name] * self.ring[time]
        ring = self.ring if ring is None else ring
        moved = shift.subs({}, into=ring)
        angle: ps.Angle = ring[name]
        return angle + moved

    def __getitem__(self, name: str) -> Series:
        if name not in self._coordinates:
            raise _NoSuchCoordinate(f"{self.name} has no coordinate {name!r}; it has {', '.join(self)}")
        return self._coordinates[name].series

    def __iter__(self) -> Iterator[str]:
        return iter(self._coordinates)

    def __len__(self) -> int:
        return len(self._coordinates)

    def __repr__(self) -> str:
        coordinates = ", ".join(f"{name} ({unit})" for name, unit in self.units.items())
        return f"<{self.name}: {coordinates}; {self.rows} rows>"


def _days_from_j2000(jd: ArrayLike) -> NDArray[np.float64]:
    try:
        # NumPy would read text, a calendar date or a complex number as some float.
        if np.asarray(jd).dtype.kind not in "iufO":
            raise TypeError
        days = np.asarray(jd, dtype=np.float64) - J2000
    except (TypeError, ValueError, OverflowError):
        raise PoissonError("a Julian date is a real number, such as 2451545.0, or an array of them") from None
    if not np.isfinite(days).all():
        raise PoissonError("a Julian date must be a finite number")
    if (abs(days) > _FARTHEST_DAYS).any():
        raise LimitError("a Julian date must lie within a million years of J2000, which is 2451545.0")
    return days
