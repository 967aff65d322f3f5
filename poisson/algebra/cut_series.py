"""A series that is cut in variables which its ring does not cap, and its way to a tracking ring and back."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any, cast

from poisson.algebra import units
from poisson.algebra.angle import Angle, Phase
from poisson.algebra.cuts import cut_names, keeps_cuts
from poisson.algebra.frame import Frame
from poisson.algebra.series import Series, Variable
from poisson.algebra.validity import inheriting, is_complete
from poisson.errors import PoissonError
from poisson.storage.terms import Terms, add_like_terms

if TYPE_CHECKING:
    from poisson.algebra.ring import Ring


class CutSeries(Series):
    """Its terms and its order are those of a plain series, so whatever only reads them is inherited."""

    __slots__ = ("_cuts",)

    def __init__(self, series: Series, cuts: Mapping[str, Any]) -> None:
        super().__init__(series._ring, series._terms, series._valid)
        self._cuts = cuts

    # It may change the ring, and sees to the cuts itself.
    integrate_time = Series.integrate_time

    def _plain(self) -> Series:
        return self._ring._wrap(self._terms, self._valid)

    # A tracking ring sorts its terms otherwise, so arrays with an entry for each term are used here.

    def where(self, mask: Any) -> Series:
        return CutSeries(self._plain().where(mask), self._cuts)

    def select(self, test: Any) -> Series:
        return CutSeries(self._plain().select(test), self._cuts)

    def split(self, *labels: Any) -> dict[Any, Series]:
        return {label: CutSeries(part, self._cuts) for label, part in self._plain().split(*labels).items()}

    def map_terms(self, **changes: Any) -> Series:
        return self._plain().map_terms(**changes).assume_order(self.order, self.limits)

    def _substituted(self, mapping: Mapping[Any, Any], into: Ring | None) -> Series:
        """A small value inherits the cut. Any other, such as a number, sums the terms that are there."""
        target = self._ring if into is None else into
        if not (isinstance(mapping, Mapping) and isinstance(target, Frame)):
            return super()._substituted(mapping, into)
        if target == self._ring and target._declarations is not None:
            # A ring that tracks cuts cannot be given more divisors, so they are added first.
            values = self._ring._by_name(mapping)
            moved, target = target._declarations.carried(self._plain(), values, target)
            mapping, into = {name: moved[name] for name in values}, target
        if lost := [cut for cut in self._cuts if not _can_track(target, cut)]:
            warnings.warn(
                f"the declarations of the new ring mix powers of {', '.join(lost)}, so the result does not "
                "record that the series was cut; assume_order(None) removes the cut beforehand",
                stacklevel=4,
            )
            return _uncut(self, lost)._substituted(mapping, into)
        summed, names = set(), cut_names([self, mapping])
        values = self._ring._by_name(mapping)
        poles = {name for name in self._ring.variable_names if self.degrees(name)[0] < 0} - {*values}
        for name, given in values.items():
            if cuts := [cut for cut in self._cuts if name in cut.split()]:
                value = target(given)
                # The terms that were cut off may divide by any power of a variable that the others divide by.
                heirs = {
                    other
                    for other in target.variable_names
                    if value.degrees(other)[0] > 0
                    and (other == name or other not in poles)
                    and _can_track(target, other)
                    and _can_track(self._ring, other)
                }
                if cuts == [name] and len(value) and not (heirs or value._cuts) and is_complete(value._valid):
                    summed.add(name)
                names |= heirs
        return cast(Series, Tracking(names).call(Series._substituted, _uncut(self, summed), mapping, into))

    subs = Series.subs

    # The factor of one power of a variable is whole, however far that variable is cut.

    def coefficient_of(self, /, **exponents: Any) -> Series:
        factor = keeps_cuts(Series.coefficient_of)(self, **exponents)
        return _uncut(factor, self._ring._by_name(exponents))

    def collect(self, variable: Any) -> dict[Any, Series]:
        factors = keeps_cuts(Series.collect)(self, variable)
        return {power: _uncut(factor, [self._ring._name(variable)]) for power, factor in factors.items()}


def _uncut(series: Series, names: Iterable[str]) -> Series:
    plain = series.ring._wrap(series._terms, series._valid)
    cuts = {name: bound for name, bound in series._cuts.items() if name not in names}
    return CutSeries(plain, cuts) if cuts else plain


def _track_inherited_methods() -> None:
    """Every other method that returns a series, so that a new one cannot forget the cuts."""
    for name, member in vars(Series).items():
        function = member.fget if isinstance(member, property) else member
        returned = getattr(function, "__annotations__", {}).get("return", "")
        if "Series" in returned and name not in vars(CutSeries):
            tracked = keeps_cuts(function)  # type: ignore[arg-type]
            setattr(CutSeries, name, property(tracked) if isinstance(member, property) else tracked)


_track_inherited_methods()


class Tracking:
    """Carries the arguments of one call to rings that track these cuts, and its result back."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = frozenset(names)
        self.homes: dict[Ring, Ring] = {}

    def call(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
        return self._lowered(function(*self._lifted(args), **self._lifted(kwargs)))

    def _ring(self, home: Ring) -> Ring:
        ring = _tracking_ring(home, self.names)
        self.homes[ring] = home
        return ring

    def _lifted(self, value: Any) -> Any:
        if isinstance(value, Variable):
            return self._ring(value.ring)[value.name]
        if isinstance(value, Series):
            ring = self._ring(value.ring)
            return _moved(value, ring, value.limits)
        if isinstance(value, Frame):
            return self._ring(value)  # type: ignore[arg-type]
        if isinstance(value, Angle):
            return Angle(self._ring(value.ring), value.multipliers)
        if isinstance(value, Phase):
            return Phase(self._lifted(value.angle), self._lifted(value.shift), value.offset)
        return _each(self._lifted, value)

    def _lowered(self, value: Any) -> Any:
        if not isinstance(value, Series):
            return _each(self._lowered, value)
        home, limits = self.homes[value.ring], value.limits
        cuts = {
            name: bound for name, bound in limits.items() if bound is not None and name not in home.limits
        }
        plain = _moved(value, home, limits)
        return CutSeries(plain, cuts) if cuts else plain


def _each(function: Callable[[Any], Any], value: Any) -> Any:
    if isinstance(value, Mapping):
        return {function(key): function(item) for key, item in value.items()}
    if type(value) in (list, tuple):
        return type(value)(map(function, value))
    return value


@lru_cache(maxsize=64)
def _tracking_ring(home: Ring, names: frozenset[str]) -> Ring:
    added = [name for name in names if name not in home.limits and {*name.split()} <= {*home.variable_names}]
    if not added:
        return home
    # The home may be tracking other cuts already.
    added += [name for name, cap in home.limits.items() if cap == math.inf]
    try:
        ring = home.replace(limits=home.limits | dict.fromkeys(added, 2**30))
    except PoissonError as error:
        raise PoissonError(f"a series of this ring cannot be cut in {', '.join(added)}: {error}") from None
    labels = zip(["", *ring.limits], ring._caps, strict=True)
    return ring._working(tuple(math.inf if name in added else cap for name, cap in labels), ring.cutoff)


def _can_track(home: Ring, name: str) -> bool:
    try:
        _tracking_ring(home, frozenset([name]))
    except PoissonError:
        return False
    return True


def _moved(series: Series, ring: Ring, limits: Mapping[str, Any]) -> Series:
    """The same terms in a ring that differs only in which limits it has."""
    source, terms = series._ring._layout, series._terms
    if len(terms):
        keys = terms.keys
        graded = ring._layout.keys(keys[source.exponents], keys[source.multipliers], keys[source.kind])
        moved: Terms = add_like_terms(graded, terms.coefficients)
    else:
        moved = ring._nothing
    bounds = map(units.stored_bound, map(limits.get, ring.limits), ring._layout.denominators[1:])
    return ring._wrap(moved, inheriting((series._valid[0], *bounds), series._valid))
