"""A user's equations of motion, with the unperturbed motion that they start from."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from poisson.algebra.angle import Angle
from poisson.algebra.functions import sum_of_products
from poisson.algebra.ring import Ring
from poisson.algebra.series import Series
from poisson.errors import PoissonError
from poisson.fields.scalars import shown
from poisson.support import whole_number

Derivative = Callable[..., Series]


@dataclass(frozen=True)
class System:
    """The checked arguments of `lindstedt`. A *mode* is a coordinate that has a term in `start`."""

    equations: Callable[..., Any]
    ring: Ring
    start: tuple[Series, ...]
    frequencies: dict[str, Series]
    constants: tuple[Series, ...]
    modes: dict[int, str]  # the angle of each mode
    degree: int  # of the amplitudes
    probe: Series  # a small variable, for taking derivatives of the equations as differences

    @property
    def probe_degree(self) -> int:
        return int(self.probe.degrees()[0])

    @property
    def rounding(self) -> float:
        """The spacing of the ring's numbers near 1, as far as the doubles of `Series.norm` can tell."""
        bits = self.ring._field.bits
        return 0.0 if bits is None else 2.0 ** -min(bits, 1000)

    def residuals(self, d: Derivative, values: Sequence[Series], order: int) -> list[Series]:
        """The left sides of the equations. Cutting the values at `order` spares the higher products."""
        found = self.equations(d, *(value.truncate(order).assume_order(order) for value in values))
        found = listed(found)
        if len(found) != len(self.start):
            raise PoissonError(f"there are {len(self.start)} coordinates, but {len(found)} equations")
        found = [self.ring(residual) for residual in found]
        for place, residual in enumerate(found, 1):
            if residual.order is not None and residual.order < order:
                raise PoissonError(
                    f"equation {place} is right only through degree {residual.order}, not {order}: it holds "
                    "a truncated series, or divides by a small variable. For sin(eps*x)/eps, write sin(x) "
                    "and start from eps*cos(u)"
                )
        return found


def time_derivative(ring: Ring, frequencies: Mapping[str, Series]) -> Derivative:
    """d(f, times=1), along angles that advance at these frequencies."""

    def d(f: Series, times: int = 1) -> Series:
        for _ in range(whole_number("the number of derivatives", times, 0)):
            f = sum_of_products([(rate, ring(f).diff(angle)) for angle, rate in frequencies.items()])
        return f

    return d


def listed(given: Any) -> list[Any]:
    return list(given) if isinstance(given, list | tuple) or getattr(given, "ndim", 0) == 1 else [given]


def read_system(equations: Any, start: Any, frequencies: Any, constants: Any) -> System:
    if not callable(equations):
        raise PoissonError(
            f"the equations must be a function of d and the coordinates, not {shown(equations)}"
        )
    given = listed(start)
    ring = next((value.ring for value in given if isinstance(value, Series) and len(value)), None)
    if ring is None:
        raise PoissonError("start needs the unperturbed motion of some coordinate, such as a*cos(u)")
    small = {name: weight for name, weight in ring.weights.items() if weight > 0}
    if ring.order is None or not small:
        raise PoissonError("Lindstedt's method needs a ring with an order and a small variable")
    if ring.limits or ring.cutoff or ring.roots:
        raise PoissonError("Lindstedt's method needs a ring with no limits, cutoff or roots")
    probe = ring[min(small, key=small.__getitem__)]
    first = tuple(ring(value).assume_order(None) for value in given)
    modes = {place: _angle_of(motion) for place, motion in enumerate(first) if len(motion)}
    degrees = {first[place].degrees()[0] for place in modes}
    if len(degrees) > 1 or min(degrees) < 0:
        raise PoissonError(
            f"the amplitudes need one degree, and not a negative one; they have {sorted(degrees)}"
        )
    degree = int(degrees.pop())
    whole_number("the ring's order", ring.order, degree + int(probe.degrees()[0]))
    rates = _read_frequencies(ring, frequencies)
    for angle in modes.values():
        if not len(rates[angle].part(0)):
            raise PoissonError(
                f"the frequency of {angle} is {shown(rates[angle])}, which is zero or small; "
                "a symbol in it needs weight 0"
            )
    values = tuple(_unperturbed(ring, value, "a constant") for value in listed(constants))
    return System(equations, ring, first, rates, values, modes, degree, probe)


def _angle_of(motion: Series) -> str:
    multipliers = motion.leading_terms(1)[0].multipliers
    if len(motion) > 1 or sum(map(abs, multipliers)) != 1:
        raise PoissonError(
            f"each start must be 0, or one term with the cosine or sine of one angle, not {shown(motion)}"
        )
    return motion.ring.angle_names[multipliers.index(1)]


def _read_frequencies(ring: Ring, given: Any) -> dict[str, Series]:
    if not isinstance(given, Mapping):
        raise PoissonError(f"frequencies must be a dict from angles to their rates, not {shown(given)}")
    rates = {str(angle) if isinstance(angle, Angle) else angle: rate for angle, rate in given.items()}
    if set(rates) != set(ring.angle_names):
        raise PoissonError(
            f"give a frequency for each of the angles {', '.join(ring.angle_names)}, "
            f"not for {', '.join(map(str, rates)) or 'none'}"
        )
    return {name: _unperturbed(ring, rates[name], f"the frequency of {name}") for name in ring.angle_names}


def _unperturbed(ring: Ring, value: Any, name: str) -> Series:
    series = ring(value).assume_order(None)
    if series != series.average():
        raise PoissonError(f"{name} must be free of angles, not {shown(series)}")
    return series
