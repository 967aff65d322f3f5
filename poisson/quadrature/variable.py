"""Sums of w^k csc^n w times sines and cosines: their canonical form, derivative and integral."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING

import poisson as ps
from poisson.errors import PoissonError
from poisson.fields import field_of
from poisson.quadrature.division import divide_by_sine

if TYPE_CHECKING:
    from poisson import Ring, Series


class NotIntegrableError(PoissonError):
    """The integral holds a logarithm or another function that no series of this kind can express."""


@dataclass(frozen=True)
class IndependentVariable:
    """Calculus in an angle w that also stands outside sines and cosines.

    `arc` and `cosecant` name the variables that stand for w - w0 and 1/sin w. Either may be left out. Both
    have weight 0 in the ring. Every result is in the form of `reduce`.

    >>> from poisson.quadrature import IndependentVariable
    >>> R = ps.Ring("x", "w", weights={"x": 0})
    >>> IndependentVariable("w", arc="x").integrate(R("1 + x cos w"))
    cos(w) + x + x*sin(w)
    """

    angle: str
    _: KW_ONLY
    arc: str | None = None
    cosecant: str | None = None

    def __post_init__(self) -> None:
        names = [self.angle, *self._variables]
        if not all(isinstance(name, str) for name in names) or len(set(names)) < len(names):
            raise PoissonError(f"the angle, arc and cosecant are given by distinct names, not as {names}")

    def reduce(self, series: Series) -> Series:
        """The canonical form: a part without poles, plus (A + B cos w)/sin^n w for each n > 0.

        A and B hold no sine or cosine of w. Equal functions have equal forms, so a pole that cancels is gone.

        >>> from poisson.quadrature import IndependentVariable
        >>> R = ps.Ring("csc", "w", weights={"csc": 0})
        >>> IndependentVariable("w", cosecant="csc").reduce(R("csc sin 2w"))
        2*cos(w)
        """
        self._require_ring(series.ring)
        if self.cosecant is None:
            return series
        ring = series.ring
        cosecant, sine = ring[self.cosecant], ps.sin(ring[self.angle])
        factors = series.collect(self.cosecant)
        carried = series - series  # a zero that is right only as far as the series is
        parts = [factor * sine**-power for power, factor in factors.items() if power <= 0]
        for power in range(max(factors, default=0), 0, -1):
            carried, remainder = divide_by_sine(carried + factors.get(power, 0), self.angle)
            parts.append(remainder * cosecant**power)
        return ps.total([carried, *parts])

    def pole_order(self, series: Series) -> int:
        """The highest power of 1/sin w that does not cancel; 0 if the series is finite for every w.

        >>> from poisson.quadrature import IndependentVariable
        >>> R = ps.Ring("csc", "w", weights={"csc": 0})
        >>> IndependentVariable("w", cosecant="csc").pole_order(R("csc^3 (1 - cos 2w)"))
        1
        """
        return self._highest_pole(self.reduce(series))

    def diff(self, series: Series) -> Series:
        """The total derivative by w.

        >>> from poisson.quadrature import IndependentVariable
        >>> R = ps.Ring("x", "w", weights={"x": 0})
        >>> IndependentVariable("w", arc="x").diff(R("x sin w"))
        x*cos(w) + sin(w)
        """
        self._require_ring(series.ring)
        ring = series.ring
        derivative = series.diff(self.angle)
        if self.arc is not None:
            derivative += series.diff(self.arc)
        if self.cosecant is not None:
            derivative -= series.diff(self.cosecant) * ring[self.cosecant] ** 2 * ps.cos(ring[self.angle])
        return self.reduce(derivative)

    def integrate(self, series: Series) -> Series:
        """A primitive in w, by reduction formulas and by parts. A logarithm is refused, never dropped.

        >>> from poisson.quadrature import IndependentVariable
        >>> R = ps.Ring("csc", "w", weights={"csc": 0})
        >>> IndependentVariable("w", cosecant="csc").integrate(R("csc^2"))
        -csc*cos(w)
        """
        rest, parts = self.reduce(series), []
        if self.arc is not None:
            arc = rest.ring[self.arc]
            while (power := rest.degrees(self.arc)[0]) < -1:
                parts.append(rest.coefficient_of(**{self.arc: power}) * arc ** (power + 1) / (power + 1))
                rest -= self.diff(parts[-1])
                # Rounding may leave a trace of the power that has just been removed.
                rest = rest.where(rest.column(self.arc) > power)
            if power == -1:
                first = rest.ring.from_terms(rest.where(rest.column(self.arc) < 0).terms()[:1])
                raise NotIntegrableError(
                    f"a negative power of {self.arc} leaves the term {first}, whose integral is a logarithm "
                    "or an integral sine"
                )
        if self.cosecant is not None:
            cosecant, cosine = rest.ring[self.cosecant], ps.cos(rest.ring[self.angle])
            for power in range(self._highest_pole(rest), 1, -1):
                # Since cos^2 w = 1 at a pole, the derivative of this part has the same leading pole.
                leading = rest.coefficient_of(**{self.cosecant: power})
                parts.append(self.reduce(leading * cosine * cosecant ** (power - 1) / (1 - power)))
                rest -= self.diff(parts[-1])
            rest = self._without_poles(rest, self.cosecant)
        return ps.total([self._by_parts(rest), *parts])

    def _by_parts(self, rest: Series) -> Series:
        if self.arc is None:
            return rest.integrate(self.angle)
        parts = [rest - rest]
        while len(rest):
            mean = rest.average(self.angle)
            periodic = (rest - mean).integrate(self.angle)
            parts += [mean.integrate(self.arc), periodic]
            rest = -periodic.diff(self.arc)
        return ps.total(parts)

    def _without_poles(self, rest: Series, cosecant: str) -> Series:
        regular = rest.coefficient_of(**{cosecant: 0})
        if len(poles := rest - regular):
            first = rest.ring.from_terms(poles.terms()[:1])
            hint = (
                "" if field_of(rest.ring).is_exact else "; if that is rounding error, give the ring a cutoff"
            )
            raise NotIntegrableError(
                f"the integral over {self.angle} holds a logarithm: the simple pole {first} is left{hint}"
            )
        return regular

    def _highest_pole(self, reduced: Series) -> int:
        return 0 if self.cosecant is None else max(reduced.collect(self.cosecant), default=0)

    @property
    def _variables(self) -> list[str]:
        return [name for name in (self.arc, self.cosecant) if name is not None]

    def _require_ring(self, ring: Ring) -> None:
        if self.angle not in ring.angle_names:
            raise PoissonError(f"the ring has no angle {self.angle!r}")
        for name in self._variables:
            if name not in ring.variable_names:
                raise PoissonError(f"the ring has no variable {name!r}")
            if name in ring.roots:
                raise PoissonError(f"{name} takes whole exponents only: leave it out of the ring's roots")
            is_truncated = ring.order is not None and ring.weights[name] != 0
            if is_truncated or any(name in group.split() for group in ring.limits):
                raise PoissonError(f"{name} is not small: give it weight 0 in the ring, and no limit")
