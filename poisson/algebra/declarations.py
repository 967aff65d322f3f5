"""What the core asks of a ring's declarations: its relations, divisors and derivatives."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from poisson.algebra.ring import Ring
    from poisson.algebra.series import Series


class Declarations(Protocol):
    """Immutable, hashable and picklable. Each method returns a series in the ring of the one it is given.

    Expansions work in a copy of the ring with a wider order or a finer cutoff, so that ring need not be the
    one that the declarations were made in.
    """

    def moved(self, ring: Ring) -> Declarations:
        """The same declarations for another free ring, as `Ring.replace` needs."""

    def reduce(self, series: Series) -> Series:
        """The canonical form."""

    def restored(self, series: Series) -> Series:
        """A stored series, untouched unless it was saved when many divisors had another canonical form."""

    def diff(self, series: Series, name: str) -> Series: ...

    def integrate(self, series: Series, name: str) -> Series: ...

    def average(self, series: Series, names: Sequence[str]) -> Series: ...

    def power(self, series: Series, exponent: Fraction | float) -> Series | None:
        """A negative or fractional power that the declarations give, or None."""

    def complete(
        self,
        ring: Ring,
        given: Mapping[str, Any],
        needed: Collection[str] | None = None,
        precision: int | None = None,
    ) -> Mapping[str, Any]:
        """The values for `evaluate`, with those that they determine: at least the `needed` ones.

        With `precision` all are mpmath numbers, and dependent ones are computed again even if given.
        """

    def linked_names(self) -> frozenset[str]:
        """Every symbol that takes part in a relation or a dependence."""

    def carried(self, series: Series, given: Mapping[str, Any], target: Ring) -> tuple[dict[str, Any], Ring]:
        """The values for `subs` with those of the divisors, and a target that can divide by them.

        It refuses to replace a symbol if something else that depends on it is left behind.
        """

    def check_powers(self, ring: Ring, powers: Mapping[str, int | None]) -> None:
        """Refuse to look for powers that the canonical form never holds. None stands for every power."""

    def check_rates(self, series: Series, names: Sequence[str]) -> None:
        """Refuse to take these angles as linear in time if something in the series depends on them."""


def uncapped(ring: Ring) -> Ring:
    """The free ring with no truncation and no cutoff, in which declarations are read."""
    return ring.free._working(ring._complete, 0)
