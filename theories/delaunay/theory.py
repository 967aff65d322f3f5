"""The five series of one order, as `solve` returns them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import poisson as ps
from poisson.support import whole_number
from theories.delaunay import orbit
from theories.delaunay.derivation import derive
from theories.delaunay.notation import delaunay_ring

# Far past what any memory holds, and low enough for the estimate of it to be a float.
_HIGHEST_ORDER = 1000


def solve(order: int = 7, *, masses: bool = False) -> Theory:
    """Derive the coordinates through `order`, and the motions of perigee and node through `order` + 2.

    With `masses`, the variables `beta` and `nu` carry the masses of the Moon and the Earth exactly.

    >>> from theories.delaunay import solve
    >>> print(solve(2).longitude.coefficient("sin(2*D - l)"))
    15/4*m*e
    """
    order = whole_number("the order", order, 1, capacity=_HIGHEST_ORDER)
    if not isinstance(masses, bool):
        raise ps.PoissonError(f"masses is True or False, not {masses!r}; their values go in a Satellite")
    ps.require_memory(peak_bytes(order, masses), f"Delaunay's theory of order {order}", "lower the order")
    return Theory(order, *derive(order, masses))


def peak_bytes(order: int, masses: bool) -> float:
    """Power laws through the measured peaks of orders 16, 18 and 20. The share of the masses is a guess."""
    return 2.4e9 * (order / 18) ** (7 if order <= 18 else 8.5) * (1 + masses * order / 10)


def _reaches(order: int) -> tuple[int, ...]:
    """The orders of the three coordinates and the two rates."""
    return order, order, order, order + 2, order + 2


@dataclass(frozen=True, repr=False)
class Theory:
    """Exact series in m, e, ep, gamma and alpha, with the arguments D, l, lp and F.

    `longitude` is less the mean longitude, and like `latitude` in radians. `parallax` is a/r. `perigee` and
    `node` are the motions of their longitudes, in units of the mean motion n.
    """

    order: int
    longitude: ps.Series
    latitude: ps.Series
    parallax: ps.Series
    perigee: ps.Series
    node: ps.Series

    def __post_init__(self) -> None:
        for (name, series), reach in zip(self.series.items(), _reaches(self.order), strict=True):
            if series.order != reach:
                raise ps.PoissonError(
                    f"in a theory of order {self.order} the {name} has the order {reach}, not {series.order}"
                )

    def __repr__(self) -> str:
        counts = ", ".join(f"{name} {len(series):,}" for name, series in self.series.items())
        return f"<Delaunay's theory of order {self.order}; terms in {counts}>"

    @property
    def ring(self) -> ps.Ring:
        """The ring of all five series."""
        return self.longitude.ring

    @property
    def series(self) -> dict[str, ps.Series]:
        """The five series by name, as `ps.save` takes them."""
        return {name: getattr(self, name) for name in orbit.Motion._fields}

    def truncate(self, order: int) -> Theory:
        """The theory of a lower order."""
        order = whole_number("the order", order, 1, self.order)
        ring = delaunay_ring(order + 2, "beta" in self.ring.variable_names)
        cut = (ring(each.truncate(n)) for each, n in zip(self.series.values(), _reaches(order), strict=True))
        return Theory(order, *cut)

    def in_hills_parameter(self) -> dict[str, ps.Series]:
        """The five series expanded again in `mbar` = m/(1 - m), in which they converge faster."""
        return {name: orbit.in_hills_parameter(series) for name, series in self.series.items()}

    def at(self, satellite: orbit.Satellite, *, parameter: Literal["m", "hill"] = "m") -> orbit.Motion:
        """The series at a satellite's constants, summed in powers of m or of Hill's m/(1 - m)."""
        return orbit.motion(self.series, satellite, parameter)

    def rates(
        self, satellite: orbit.Satellite, *, method: Literal["m", "hill", "pade"] = "pade"
    ) -> orbit.Rates:
        """The motions of perigee and node in units of n, by Padé approximants in m or as `at` sums them."""
        return orbit.rates(self.perigee, self.node, satellite, method)
