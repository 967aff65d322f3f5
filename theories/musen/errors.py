"""The ways in which the theory can fail, told apart so that a caller need not read messages."""

from __future__ import annotations

from collections.abc import Sequence

from poisson import LimitError, PoissonError, canonical


class MusenError(PoissonError):
    """The theory has no solution to give. `changes` holds the change on each pass that was made."""

    def __init__(self, message: str, changes: Sequence[float] = ()) -> None:
        super().__init__(message)
        self.changes = tuple(changes)


class SingularOrbitError(MusenError):
    """The equations divide by zero: e0 = 0, or I0 = 0, 90 or 180 degrees. The orbit itself may be sound."""


class KozaiError(MusenError):
    """The inclination is beyond the Kozai limit, where the eccentricity cannot stay near its mean."""


class DivergenceError(MusenError):
    """The iteration did not converge. That is a failure of the method, and no proof of instability."""


class ResonanceError(MusenError, canonical.ResonanceError):
    """A term's argument is nearly stationary. `multipliers` and `rate` (in units of n0) describe it.

    It is also a `poisson.canonical.ResonanceError`, whose `terms` is None.
    """

    def __init__(
        self, message: str, changes: Sequence[float] = (), multipliers: Sequence[int] = (), rate: float = 0.0
    ) -> None:
        super().__init__(message, changes)
        self.multipliers = tuple(multipliers)
        self.rate = rate


class TooManyTermsError(MusenError, LimitError):
    """The series grew past `max_terms`. A coarser cutoff may still converge."""
