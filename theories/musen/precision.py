"""How fine a solution is asked for."""

from __future__ import annotations

import math
import numbers
from collections.abc import Sequence
from typing import NamedTuple

from poisson import PoissonError
from poisson.support import whole_number
from theories.musen.convergence import Pass

USUAL_CUTOFF = 1e-13
FINEST_CUTOFF = 1e-15
COARSEST_CUTOFF = 1e-5
USUAL_TERMS = 8000
MOST_TERMS = 30_000
# Resonances of ever higher order appear as the cutoff falls. The default cutoff stops short of one, if it
# can do so no coarser than this.
COARSEST_RETREAT = 1e-8
STALLED_PASSES = 5
# The factor by which a series lengthens when its cutoff is ten times finer.
GROWTH = 1.5


class Precision(NamedTuple):
    """The cutoff to reach. With `affordable_terms`, a coarser one serves if a series would be longer."""

    cutoff: float
    max_terms: int
    affordable_terms: int | None

    @classmethod
    def read(cls, cutoff: float | None, max_terms: int) -> Precision:
        max_terms = whole_number("max_terms", max_terms, 1)
        if cutoff is None:
            return cls(USUAL_CUTOFF, max_terms, min(USUAL_TERMS, math.ceil(max_terms / 2)))
        if not (isinstance(cutoff, numbers.Real) and FINEST_CUTOFF <= cutoff <= COARSEST_CUTOFF):
            raise PoissonError(
                f"cutoff must be from {FINEST_CUTOFF:g} to {COARSEST_CUTOFF:g}, not {cutoff!r}"
            )
        return cls(float(cutoff), max_terms, None)

    def relaxed(self, history: Sequence[Pass]) -> Precision | None:
        """A cutoff that hides the terms on which the passes have stalled, if the user left it open."""
        stalled_at = max(each.change for each in history[-STALLED_PASSES:])
        if self.affordable_terms is None or not 10 * self.cutoff <= stalled_at / 10 <= COARSEST_RETREAT:
            return None
        return self._replace(cutoff=power_of_ten(stalled_at / 10))

    def goal(self, last: Pass) -> float:
        """The final cutoff, as it appears after the pass `last`."""
        if self.affordable_terms is None:
            return self.cutoff
        decades = max(0, math.floor(math.log(self.affordable_terms / last.terms, GROWTH)))
        return max(self.cutoff, power_of_ten(last.cutoff / 10**decades))


def power_of_ten(size: float) -> float:
    """The greatest that does not exceed `size`, allowing for rounding."""
    return float(f"1e{math.floor(math.log10(size) + 1e-9)}")
