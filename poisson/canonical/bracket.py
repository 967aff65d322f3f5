"""Poisson brackets, of canonical pairs or of the user's own making."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, Any, TypeAlias, cast

import poisson as ps
from poisson.canonical.regularity import Origin, origins
from poisson.errors import PoissonError
from poisson.fields import field_of
from poisson.support.symbols import name_of

if TYPE_CHECKING:
    from poisson.hints import BySymbol, Symbol

Pairs: TypeAlias = Iterable[Sequence[Any]]
BracketFunction: TypeAlias = "Callable[[Any, ps.Series], ps.Series]"
Function: TypeAlias = "ps.Series | ps.Angle | ps.Phase"


def poisson_bracket(f: Function, g: Function, pairs: Pairs) -> ps.Series:
    """The sum of df/dq dg/dp - df/dp dg/dq over the (q, p) pairs, given as generators or names.

    `f` and `g` are series, angles, or sums of an angle and a series.

    >>> from poisson.canonical import poisson_bracket
    >>> R = ps.Ring("L", "l")
    >>> print(poisson_bracket(R("sin(l)"), R("L^2"), [("l", "L")]))
    2*L*cos(l)
    """
    return CanonicalBracket(ring_of(f, g), pairs)(f, cast("ps.Series", g))


class Bracket(ABC):
    """The base of a Poisson bracket in any coordinates x: {f, g} is the sum of df/dx {x, g}.

    A subclass defines `gradient` and `flow`, and calling it with f and g gives {f, g}. A normalisation
    brackets each series with many others, and asks for its two halves only once.
    """

    @abstractmethod
    def gradient(self, f: Any) -> Sequence[ps.Series]:
        """df/dx for each coordinate."""

    @abstractmethod
    def flow(self, g: ps.Series) -> Sequence[ps.Series]:
        """{x, g} for each coordinate, in the same order."""

    def reduce(self, series: ps.Series) -> ps.Series:
        """Simplify a sum of brackets. By default nothing is done."""
        return series

    def __call__(self, f: Any, g: ps.Series) -> ps.Series:
        return sum_of_brackets([(Operand(f, self), Operand(g, self))])


class SlopeBracket(Bracket):
    """The bracket of `pairs`, for series in other symbols, by the chain rule.

    `slopes[p]` maps each symbol that depends on p to its derivative by p. The name p need not be in the ring;
    if it is, its own slope is 1. A pair (x, y, c) stands for {x, y} = c, and a name may be in several.

    >>> from poisson.canonical import SlopeBracket
    >>> R = ps.Ring("x", "p")  # x = sqrt(2 P)
    >>> bracket = SlopeBracket(R, [("p", "P")], {"P": {"x": "1/x"}})
    >>> print(bracket(R("x*sin(p)"), R("x*cos(p)")))
    1
    """

    def __init__(self, ring: ps.Ring, pairs: Pairs, slopes: BySymbol[BySymbol[object]] | None = None) -> None:
        if not isinstance(ring, ps.Ring):
            raise PoissonError(f"the first argument is the ring, not {type(ring).__name__}")
        self.ring = ring
        self._slopes = _read_slopes(ring, {} if slopes is None else slopes)
        listed = listed_pairs(pairs, (2, 3))
        self.pairs = [(self._name(q), self._name(p)) for q, p, *_ in listed]
        if any(q == p for q, p in self.pairs) or len(set(map(frozenset, self.pairs))) < len(listed):
            repeated = max((names := [name for pair in self.pairs for name in pair]), key=names.count)
            raise PoissonError(f"{repeated} stands more than once in the canonical pairs")
        self._partners: dict[str, list[tuple[str, ps.Series | int]]] = {}
        for (q, p), given in zip(self.pairs, listed, strict=True):
            factor = ring(given[2]) if len(given) == 3 else 1
            self._partners.setdefault(q, []).append((p, factor))
            self._partners.setdefault(p, []).append((q, -factor))

    def derivative(self, f: Function, by: Symbol) -> ps.Series:
        """df/d`by`, through every symbol that has a slope.

        >>> from poisson.canonical import SlopeBracket
        >>> R = ps.Ring("x", "p")  # x = sqrt(2 P)
        >>> SlopeBracket(R, [("p", "P")], {"P": {"x": "1/x"}}).derivative(R("x^3"), "P")
        3*x
        """
        name = self._name(by)
        if name not in self._slopes:
            return self._partial(f, name)
        products = [(self._partial(f, symbol), slope) for symbol, slope in self._slopes[name].items()]
        return ps.sum_of_products(products, self.ring)

    def gradient(self, f: Any) -> Sequence[ps.Series]:
        """The derivatives by the names in `pairs`, in the order in which they first stand there."""
        return [self.derivative(f, name) for name in self._partners]

    def flow(self, g: Any) -> Sequence[ps.Series]:
        """The brackets of those names with g.

        >>> from poisson.canonical import SlopeBracket
        >>> R = ps.Ring("q p")
        >>> list(SlopeBracket(R, [("q", "p")]).flow(R("p^2/2 + q^3")))
        [p, -3*q**2]
        """
        by_name = {name: self.derivative(g, name) for name in self._partners}
        rates = []
        for partners in self._partners.values():
            products = [(by_name[name], factor) for name, factor in partners]
            if len(products) == 1 and isinstance(products[0][1], int):
                rates.append(products[0][0] if products[0][1] > 0 else -products[0][0])
            else:
                rates.append(ps.sum_of_products(products, self.ring))
        return rates

    def _name(self, symbol: Any) -> str:
        return symbol if isinstance(symbol, str) and symbol in self._slopes else name_of(self.ring, symbol)

    def _partial(self, f: Any, name: str) -> ps.Series:
        if isinstance(f, ps.Phase):
            return self._partial(f.angle, name) + f.shift.diff(name)
        if isinstance(f, ps.Angle):
            # Through its cosine and sine, so that an angle's declared derivatives are honoured.
            cosine, sine = ps.cos(f), ps.sin(f)
            return cosine * sine.diff(name) - sine * cosine.diff(name)
        return self.ring(f).diff(name)


class CanonicalBracket(SlopeBracket):
    """The bracket of (coordinate, momentum) pairs that are symbols of the ring."""

    def __init__(self, ring: ps.Ring, pairs: Pairs) -> None:
        super().__init__(ring, listed_pairs(pairs, (2,)))
        for name, partners in self._partners.items():
            if len(partners) > 1:
                raise PoissonError(f"{name} stands more than once in the canonical pairs")

    @cached_property
    def origins(self) -> list[Origin]:
        return origins(self.ring, self.pairs)


class Operand:
    """A series that keeps its derivatives, because it enters many brackets."""

    def __init__(self, value: Any, bracket: BracketFunction) -> None:
        self.value = value
        self.bracket: Any = bracket

    @cached_property
    def gradient(self) -> Sequence[ps.Series]:
        return self.bracket.gradient(self.value)

    @cached_property
    def flow(self) -> Sequence[ps.Series]:
        return self.bracket.flow(self.value)

    @cached_property
    def smooth_at(self) -> set[Origin]:
        if not (isinstance(self.bracket, CanonicalBracket) and isinstance(self.value, ps.Series)):
            return set()
        return {origin for origin in self.bracket.origins if origin.is_smooth(self.value)}


def sum_of_brackets(pairs: Iterable[tuple[Operand, Operand]], order: Any = None) -> ps.Series:
    """The sum of {f, g} over one pair or more, as one sum of products, through the degree `order`."""
    listed = list(pairs)
    bracket = listed[0][0].bracket
    if not isinstance(bracket, Bracket):
        total = ps.total([bracket(f.value, g.value) for f, g in listed])
        return total if order is None else total.truncate(order)
    products = [product for f, g in listed for product in zip(f.gradient, g.flow, strict=True)]
    total = bracket.reduce(ps.sum_of_products(products, order=order))
    for origin in set.intersection(*(operand.smooth_at for pair in listed for operand in pair)):
        total = origin.smooth_part(total)
    return total


def is_canonical(
    transformed: Iterable[Sequence[Function]],
    pairs: Pairs | None = None,
    *,
    bracket: BracketFunction | None = None,
    tolerance: float | None = None,
) -> bool:
    """Whether the pairs (Q, P), as functions of `pairs`, have {Q, P} = 1 and every other bracket 0.

    Truncated series are judged as far as their brackets are right. `tolerance` bounds each coefficient of
    the difference. By default it is 0 in exact rings, and allows for rounding and the cutoff in the others.

    >>> from poisson.canonical import is_canonical
    >>> q, p = ps.Ring("q p").variables
    >>> is_canonical([(q, p + q**2)], [(q, p)]), is_canonical([(p, q)], [(q, p)])
    (True, False)
    """
    functions = [function for pair in listed_pairs(transformed, (2,)) for function in pair]
    ring = ring_of(*functions)
    chosen = choose_bracket(ring, pairs, bracket)
    if isinstance(chosen, CanonicalBracket) and len(functions) != 2 * len(chosen.pairs):
        raise PoissonError(f"give one new pair for each of the {len(chosen.pairs)} canonical pairs")
    if tolerance is not None and not tolerance >= 0:
        raise PoissonError(f"the tolerance must be 0 or more, not {tolerance}")
    operands = [Operand(function, chosen) for function in functions]
    for (i, f), (j, g) in combinations(enumerate(operands), 2):
        error = sum_of_brackets([(f, g)]) - int(i % 2 == 0 and j == i + 1)
        if any(bound is not None and bound < 0 for bound in (error.order, *error.limits.values())):
            raise PoissonError("the series are truncated so early that no term of their brackets is known")
        allowed = _rounding(ring, f, g) if tolerance is None else tolerance
        if error.chop(allowed) if allowed else error:
            return False
    return True


def _rounding(ring: ps.Ring, f: Operand, g: Operand) -> float:
    """What rounding and the cutoff may leave in {f, g}, with a margin for the work that made f and g."""
    if field_of(ring).is_exact:
        return 0
    sizes = [(1.0, 1.0)]
    if isinstance(f.bracket, Bracket):
        sizes += [(a.norm(), b.norm()) for a, b in zip(f.gradient, g.flow, strict=True)]
    unit = 2.0 ** -(ring.precision or 53)
    return 1000 * sum(unit * a * b + ring.cutoff * max(a, b) / 10 for a, b in sizes)


def ring_of(*values: Any) -> ps.Ring:
    """The one ring that the series and angles among `values` belong to."""
    parts = [value.angle if isinstance(value, ps.Phase) else value for value in values]
    rings = [part.ring for part in parts if isinstance(part, ps.Series | ps.Angle)]
    if not rings:
        kinds = ", ".join(sorted({type(value).__name__ for value in values})) or "nothing"
        raise PoissonError(f"a series or an angle is needed, not {kinds}")
    for ring in rings[1:]:
        if ring != rings[0]:
            raise PoissonError(f"the rings {rings[0]} and {ring} differ; convert with R(x)")
    return rings[0]


def choose_bracket(ring: ps.Ring, pairs: Pairs | None, bracket: BracketFunction | None) -> BracketFunction:
    if bracket is not None:
        return bracket
    if pairs is None:
        raise PoissonError("give the canonical pairs, as in pairs=[(l, L)], or a bracket")
    return CanonicalBracket(ring, pairs)


def listed_pairs(pairs: Pairs, lengths: tuple[int, ...]) -> list[Sequence[Any]]:
    listed = list(pairs) if isinstance(pairs, Iterable) else []
    if not listed or not all(isinstance(pair, tuple | list) and len(pair) in lengths for pair in listed):
        raise PoissonError("pairs must be a list of (coordinate, momentum), as in [(l, L), (g, G)]")
    return listed


def _read_slopes(
    ring: ps.Ring, slopes: Mapping[Any, Mapping[Any, object]]
) -> dict[str, dict[str, ps.Series]]:
    if not (isinstance(slopes, Mapping) and all(isinstance(row, Mapping) for row in slopes.values())):
        raise PoissonError('slopes maps each name to the derivatives by it, as in {"P": {"x": 1 / x}}')
    read = {}
    for by, row in slopes.items():
        name = by if isinstance(by, str) else name_of(ring, by)
        own = {name: ring.one} if name in (*ring.variable_names, *ring.angle_names) else {}
        read[name] = own | {name_of(ring, symbol): ring(slope) for symbol, slope in row.items()}
    return read
