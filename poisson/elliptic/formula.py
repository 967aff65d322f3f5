"""Any formula of elliptic motion, expanded in the eccentricity and the mean anomaly."""

from __future__ import annotations

from fractions import Fraction

import poisson as ps
from poisson.elliptic import motion
from poisson.elliptic.arguments import HIGHEST_POWER, whole
from poisson.errors import LimitError, PoissonError
from poisson.notation.evaluator import (
    FUNCTIONS,
    HIGHEST_GROWING_POWER,
    Argument,
    Evaluator,
    Value,
    whole_multiples,
)
from poisson.notation.grammar import read_tree
from poisson.notation.half_angles import Waves
from poisson.notation.tree import Call, Name, Node, quote
from poisson.support.progress import late_progress

NAMES = ("r", "a", "e", "f", "E", "l", "M", "eta")
# A divisor that still vanishes this far beyond the order is taken to be zero.
DEEPEST_SEARCH = 32
# Lower powers of a cosine are as quick by products.
_BY_MULTIPLES = range(50, HIGHEST_GROWING_POWER + 1)


def expand(formula: str, order: int) -> ps.Series:
    """A formula in r, a, e, f, E, l (or M) and eta as a series in e and l, right through e**order.

    Lengths are in units of a. Where the formula divides by e, its parts are taken further to make up for it.

    f, E and l are the true, eccentric and mean anomalies, and eta is sqrt(1 - e^2).

    >>> from poisson.elliptic import expand
    >>> expand("r/a", 2)
    1 - e*cos(l) + 1/2*e**2 - 1/2*e**2*cos(2*l)
    """
    order = whole("the order", order, 0, HIGHEST_POWER)
    tree = read_tree(formula, (*NAMES, "pi"), FUNCTIONS)
    # The variable e itself must survive in the working ring.
    working = max(order, 1)
    while True:
        try:
            series = _Ellipse(working).series(tree)
        except _VanishesError as error:
            if working >= order + DEEPEST_SEARCH:
                raise PoissonError(f"cannot expand: {error} is zero, at least through e**{working}") from None
            working += max(2, working - order)
        else:
            if series.order is None or series.order >= order:
                return ps.Ring("e", "l", order=order)(series)
            working += order - int(series.order)
        if working > HIGHEST_POWER:
            raise LimitError(f"the formula needs its parts beyond e**{HIGHEST_POWER}, which is the limit")


class _VanishesError(Exception):
    """The leading term of a divisor or radicand lies beyond the working order, if it has one."""


class _Ellipse(Evaluator):
    def __init__(self, order: int) -> None:
        super().__init__(ps.Ring("e", "l", order=order))
        (self.e,), (self.l,) = self.ring.variables, self.ring.angles

    def name(self, name: str) -> Value:
        match name:
            case "a":
                return Fraction(1)
            case "r":
                return motion.radius_cos(1, 0, self.e, self.l)
            case "eta":
                return ps.sqrt(1 - self.e**2)
            case "f" | "E":
                return Argument({name: Fraction(1)})
        return super().name("l" if name == "M" else name)

    def as_series(self, value: Value, node: Node) -> ps.Series:
        """Differences of anomalies, such as f - l, are periodic."""
        if isinstance(value, Argument) and not sum(value.multiples.values()):
            excesses = {"f": motion.equation_of_centre, "E": motion.kepler}
            parts = [k * excesses[name](self.e, self.l) for name, k in value.multiples.items() if name != "l"]
            return ps.total([*parts, super().as_series(value.shift, node)])
        return super().as_series(value, node)

    def nonzero(self, value: Value, node: Node) -> ps.Series:
        series = self.as_series(value, node)
        if not len(series) and series.order is not None:
            raise _VanishesError(quote(node))
        return series

    def must_wait(self, argument: Argument) -> bool:
        """Half a difference of anomalies is a series already."""
        return super().must_wait(argument) and sum(argument.multiples.values()) != 0

    def known(self, value: Value, node: Node) -> ps.Series:
        """A function's argument, which must be known at least through its constant term."""
        series = self.as_series(value, node)
        if series.order is not None and series.order < 0:
            raise _VanishesError(quote(node))
        return series

    def product(self, powers: list[tuple[Node, int]], node: Node) -> Value:
        """The powers of r join one cosine or sine, because that pair is expanded without a product."""
        n = whole("the power of r", sum(power for base, power in powers if base == Name("r")))
        rest = [(base, power) for base, power in powers if base != Name("r")]
        for index, (base, power) in enumerate(rest):
            match base:
                case Call("cos" | "sin" as kind, (Name("f" | "E" as name),)) if power in _BY_MULTIPLES:
                    del rest[index]
                    wave = self.power_of_wave(kind, name, power, n)
                    return self.multiply([wave, self.product(rest, node)], node)
        if not n:
            return super().product(rest, node)
        for index, (base, power) in enumerate(rest):
            match base:
                case Call("cos" | "sin" as kind, (argument,)) if power == 1:
                    angle = self.value(argument)
                    if isinstance(angle, Argument) and self.must_wait(angle):
                        continue
                    radial = self.circular(kind, angle, argument, n)
                    del rest[index]
                    break
        else:
            radial = motion.radius_cos(n, 0, self.e, self.l)
        return self.multiply([radial, super().product(rest, node)], node)

    def power_of_wave(self, kind: str, anomaly: str, power: int, n: int) -> ps.Series:
        """(r/a)^n times a power of a cosine or sine, by multiples of the anomaly: no long product."""
        (angle,) = ps.Ring(angles=anomaly).angles
        of: motion.Of = "true" if anomaly == "f" else "eccentric"
        expansions = {"cos": motion.radius_cos, "sin": motion.radius_sin}
        terms = (getattr(ps, kind)(angle) ** power).terms()
        return ps.total(
            term.coefficient * expansions[term.kind](n, term.multipliers[0], self.e, self.l, of=of)
            for term in late_progress(terms, "power", unit="harmonic")
        )

    def circular(self, kind: str, value: Value, node: Node, n: int = 0) -> ps.Series:
        """(r/a)^n times the cosine or sine, by the addition theorem over the parts of the argument."""
        if isinstance(value, Waves):
            raise value.refusal
        angle = value if isinstance(value, Argument) else Argument({}, value)
        is_shifted = not isinstance(angle.shift, Fraction) or bool(angle.shift)
        if (
            any(k.real.denominator != 1 for k in angle.multiples.values())
            and sum(angle.multiples.values()) == 0
        ):
            angle, is_shifted = Argument({}, self.as_series(angle, node)), True
        multiples = whole_multiples(angle, node)
        name = "f" if "f" in multiples else "E"
        m = multiples.pop(name, 0)
        of: motion.Of = "true" if name == "f" else "eccentric"
        if not multiples and not is_shifted:
            return (motion.radius_cos if kind == "cos" else motion.radius_sin)(n, m, self.e, self.l, of=of)
        if not m and not n:
            phase = multiples.get("l", 0) * self.l
            function = ps.cos if kind == "cos" else ps.sin
            return function(phase + self.known(angle.shift, node) if is_shifted else phase)
        rest = Argument({name: Fraction(k) for name, k in multiples.items()}, angle.shift)
        cos, sin = (part(n, m, self.e, self.l, of=of) for part in (motion.radius_cos, motion.radius_sin))
        rest_cos, rest_sin = self.circular("cos", rest, node), self.circular("sin", rest, node)
        return cos * rest_cos - sin * rest_sin if kind == "cos" else sin * rest_cos + cos * rest_sin
