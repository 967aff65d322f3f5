"""From a symbol, however it is given, to its name."""

from __future__ import annotations

from typing import TYPE_CHECKING

from poisson.errors import PoissonError

if TYPE_CHECKING:
    from poisson import Ring


def name_of(ring: Ring, symbol: object) -> str:
    """The name of a variable or angle of the ring, given as a name, a generator or a SymPy symbol."""
    names = (*ring.variable_names, *ring.angle_names)
    spelled = str(getattr(symbol, "name", symbol))
    if spelled in names:
        return spelled
    # A series may equal a generator and yet print otherwise, as 1.0*x does.
    if getattr(symbol, "ring", None) == ring:
        for name in names:
            if symbol == ring[name]:
                return name
    known = " ".join(names) or "none"
    raise PoissonError(f"{symbol!r} is not a variable or an angle of the ring; these are: {known}")
