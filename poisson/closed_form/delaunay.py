"""A ring for Keplerian motion in Delaunay's variables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

import poisson as ps
from poisson.closed_form import radius
from poisson.closed_form.anomaly import NoClosedFormError
from poisson.closed_form.declarations import ANGLES, VARIABLES, KeplerianDeclarations
from poisson.closed_form.elements import in_elements
from poisson.declared import Factored, declare
from poisson.declared.blocks import HIGHEST_POWER
from poisson.errors import PoissonError
from poisson.orbits import finite
from poisson.support.checks import whole_number

if TYPE_CHECKING:
    from poisson.hints import BySymbol, Operand, RealValue, SeriesOrAngle, Values

_RELATIONS = {
    "G": "L*eta",
    "H": "L*eta*theta",
    "e**2": "1 - eta**2",
    "s**2": "1 - theta**2",
    "beta**-1": "1 + eta",
}
_DERIVATIVES: dict[str, dict[str, Any]] = {
    "eta": {"L": "-eta/L", "G": "1/L"},
    "theta": {"G": "-theta/G", "H": "1/G"},
    # The law of areas, and Brouwer (1959), Eq. 5.
    "f": {"l": "(1 + e*cos(f))**2/eta**3", "e": "(2 + e*cos(f))*sin(f)/eta**2"},
    "r": {"l": "L**2*e*sin(f)/(mu*eta)", "e": "-L**2*cos(f)/mu", "L": "2*r/L", "mu": "-r/mu"},
    "phi": {"f": 1, "l": -1},
}


class Delaunay:
    """Series in L, G, H, l, g, h through the true anomaly f, with `diff`, `average` and `integrate` closed.

    eta = G/L = sqrt(1 - e**2), beta = 1/(1 + eta), theta = H/G = cos I, s = sin I and phi = f - l;
    r is the radius.
    `parameters` are further variables, of weight 1 unless `weights` says otherwise; Keplerian quantities
    have weight 0. `angles` are further angles. `relations` and `divisors` are those of `Ring.declare`.

    Nothing is expanded in e. The symbols are attributes, as are `a`, `n`, `a_over_r`, `sin_latitude`,
    the Hamiltonian `kepler` and the canonical `pairs`. `d["J2"]` is any symbol by name.

    >>> from poisson.closed_form import Delaunay
    >>> d = Delaunay()
    >>> (d.a_over_r**3).average(d.l) == d.eta**-3
    True
    """

    def __init__(
        self,
        parameters: str | Sequence[str] = "",
        angles: str | Sequence[str] = "",
        *,
        order: int | None = None,
        weights: Mapping[str, int] | None = None,
        relations: BySymbol[Operand | str] | None = None,
        divisors: Mapping[str, ps.Series | str] | None = None,
    ) -> None:
        own = ps.Ring(parameters, angles, weights=weights)
        plain = ps.Ring(
            own.variable_names + VARIABLES,
            ANGLES + own.angle_names,
            order=order,
            weights=own.weights | dict.fromkeys(VARIABLES, 0),
        )
        keplerian = plain.with_declarations(KeplerianDeclarations())
        self.ring = ring = declare(keplerian, relations=_RELATIONS, derivatives=_DERIVATIVES)
        if relations or divisors:
            self.ring = ring = declare(ring, relations=relations, divisors=divisors)

        self.mu, self.L, self.G, self.H = (ring[name] for name in ("mu", "L", "G", "H"))
        self.l, self.g, self.h, self.f = (ring[name] for name in ANGLES)
        self.e, self.eta, self.beta = ring["e"], ring["eta"], ring["beta"]
        self.s, self.theta, self.r, self.phi = ring["s"], ring["theta"], ring["r"], ring["phi"]
        self.pairs = ((self.l, self.L), (self.g, self.G), (self.h, self.H))
        self.a = self.L**2 / self.mu
        self.n = self.mu**2 / self.L**3
        self.kepler = -(self.mu**2) / (2 * self.L**2)
        self.kappa = radius.kappa(ring)
        self.a_over_r = self.kappa / self.eta**2
        self.inverse_r = 1 / self.r
        self.sin_latitude = self.s * ps.sin(self.g + self.f)

    def __getitem__(self, name: str) -> SeriesOrAngle:
        """The variable or angle of this name."""
        return self.ring[name]

    def __repr__(self) -> str:
        return f"<Delaunay: {' '.join(self.ring.variable_names)}; {' '.join(self.ring.angle_names)}>"

    def divide(self, series: ps.Series, power: int = 1) -> ps.Series:
        """The quotient by (1 + e cos f)**power. A remainder, for which `/` would bring in r, is an error."""
        power = whole_number("the power of 1 + e cos f", power, 0)
        series = self.ring(series)
        quotient = series / self.kappa**power
        if quotient.degrees("r")[1] > series.degrees("r")[1]:
            raise NoClosedFormError(f"the series is not a multiple of (1 + e cos f)**{power}")
        return quotient

    def radial_parts(self, series: ps.Series) -> tuple[int, ps.Series, ps.Series]:
        """The highest n, with q and c, for which the series is (a/r)**n q + c and c is free of f."""
        series = self.ring(series)
        if series.degrees("r") == (0, 0):
            quotient, constant = radius.divide(series)
            if quotient and constant.degrees("f") == (0, 0):
                count, quotient = radius.without_kappa(quotient)
                return count + 1, quotient * self.eta ** (2 * count + 2), constant
        return 0, series, self.ring.zero

    def expand(self, series: ps.Series, order: int) -> ps.Series:
        """The series in powers of e and multiples of the mean anomaly l, right through e**order.

        Its ring has the same names, with e small and independent of L, so `values` still serves.

        >>> from poisson.closed_form import Delaunay
        >>> d = Delaunay()
        >>> print(d.expand(d.r / d.a, order=1))
        1 - e*cos(l)
        """
        from poisson.closed_form.expansion import expand

        return expand(self._own(series), whole_number("the order", order, 0, HIGHEST_POWER))

    def in_elements(self, series: ps.Series, *, symbols: Mapping[str, str] | None = None) -> Factored:
        """The series in factors, with a, n, p and the inclination i written for L, mu, theta and s.

        >>> from poisson.closed_form import Delaunay
        >>> d = Delaunay()
        >>> d.in_elements(d.mu**4 * d.H / (d.L**3 * d.G**5))
        n/p**2*cos(i)
        """
        return in_elements(self._own(series), symbols or {})

    def planetary_equations(self, disturbing: ps.Series) -> dict[str, ps.Series]:
        """Lagrange's equations: the rates of a, e, i, l, g and h, under these names.

        The disturbing acceleration is the gradient of `disturbing`, so the Hamiltonian is `kepler` less it.

        >>> from poisson.closed_form import Delaunay
        >>> d = Delaunay("J2 R")
        >>> zonal = d.mu * d["J2"] * d["R"] ** 2 / d.r**3 * (1 - 3 * d.sin_latitude**2) / 2
        >>> d.in_elements(d.planetary_equations(zonal.average(d.l))["h"])
        -3*n*J2*R**2/(2*p**2)*cos(i)
        """
        disturbing = self._own(disturbing)
        ring = disturbing.ring
        momenta = {name: disturbing.diff(name.lower()) for name in "LGH"}

        def rate(element: ps.Series) -> ps.Series:
            return ps.sum_of_products((ring(element).diff(name), change) for name, change in momenta.items())

        return {
            "a": rate(self.a),
            "e": rate(self.e),
            "i": -rate(self.theta) / ring["s"],
            "l": ring(self.n) - disturbing.diff("L"),
            "g": -disturbing.diff("G"),
            "h": -disturbing.diff("H"),
        }

    def _own(self, series: ps.Series) -> ps.Series:
        """A series of any Delaunay ring stays in it, since it may have more divisors than this one."""
        if isinstance(series, ps.Series) and isinstance(series.ring.declarations, KeplerianDeclarations):
            return series
        return self.ring(series)

    def values(
        self,
        *,
        a: Values,
        e: Values,
        i: Values,
        l: Values,
        g: Values = 0.0,
        h: Values = 0.0,
        mu: Values = 1.0,
    ) -> dict[str, RealValue]:
        """The Keplerian arguments of `evaluate` for these elements, in radians. Arrays broadcast.

        >>> from poisson.closed_form import Delaunay
        >>> d = Delaunay()
        >>> round(d.r.evaluate(**d.values(a=7000, e=0.1, i=0.9, l=0)), 6)
        6300.0
        """
        a, mu, i = finite(a, "the semi-major axis"), finite(mu, "mu"), finite(i, "the inclination")
        if (a <= 0).any() or (mu <= 0).any():
            raise PoissonError("the semi-major axis and mu must be positive")
        shape = {"mu": mu, "L": np.sqrt(mu * a), "e": e, "theta": np.cos(i), "s": np.sin(i)}
        return dict(self.ring.declarations.complete(self.ring, shape | {"l": l, "g": g, "h": h}))
