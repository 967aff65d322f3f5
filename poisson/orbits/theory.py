"""Orbit theories as plug-ins, found through the entry-point group "poisson.orbits"."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.errors import PoissonError
from poisson.orbits.forces import Planet
from poisson.orbits.room import room_for_states
from poisson.orbits.validation import Floats, OrbitError, checked_state, finite
from poisson.support.entry_points import load, locations, resolve
from poisson.support.settings import Setting, read_settings

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

GROUP = "poisson.orbits"


@dataclass(frozen=True)
class OrbitTheory:
    """A theory of motion about a zonal planet. Its entry point's name is its name on the command line.

    `propagate(state, times, planet, **settings)` receives one checked state, a one-dimensional array of
    times and a value for each of `settings`; it returns one state for each time, or raises `OrbitError`.
    Naming it as "package.module:function" puts off its import. Zonal harmonics above `highest_zonal`
    are 0, and other values are refused.
    """

    summary: str
    propagate: Callable[..., Any] | str
    _: KW_ONLY
    settings: Sequence[Setting] = ()
    highest_zonal: int = 5

    def read(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """A value for each of the theory's settings and the planet's: the one given, or its default."""
        absent = {f"j{n}": 0.0 for n in Planet().zonals if n > self.highest_zonal}
        of_planet = [Setting(name, value) for name, value in (asdict(Planet()) | absent).items()]
        values = read_settings("this theory", [*self.settings, *of_planet], given)
        for name in absent:
            if values[name] != 0:
                raise OrbitError(
                    f"this theory stops at j{self.highest_zonal}, so {name} must be 0, not {values[name]:g}"
                )
        return values


def propagate(theory: str | OrbitTheory, state: ArrayLike, times: ArrayLike, /, **settings: Any) -> Floats:
    """States at `times` (any shape) from the osculating `state` at time 0, as `poisson orbit` gives them.

    The settings are the theory's own, such as `order`, and the fields of `Planet`.
    """
    chosen = theory if isinstance(theory, OrbitTheory) else find_theory(theory)
    with room_for_states(times), np.errstate(under="ignore"):
        return _checked_states(chosen, state, times, chosen.read(settings))


def _checked_states(
    chosen: OrbitTheory, state: ArrayLike, times: ArrayLike, values: dict[str, Any]
) -> Floats:
    planet = Planet(**{name: values.pop(name) for name in asdict(Planet())})
    start, epochs = checked_state(state, planet), finite(times, "each time")
    if start.ndim != 1:
        raise OrbitError(f"propagate takes one state, not an array of shape {start.shape}")
    if not epochs.size:
        return np.empty((*epochs.shape, 6))
    states = np.asarray(resolve(chosen.propagate)(start, epochs.ravel(), planet, **values), dtype=float)
    if states.shape != (epochs.size, 6):
        raise PoissonError(f"the theory gave an array of shape {states.shape} for {epochs.size} times")
    if not np.isfinite(states).all():
        raise OrbitError("the theory has no finite state for this orbit")
    return states.reshape(*epochs.shape, 6)


def find_theory(name: str) -> OrbitTheory:
    """Load one installed theory, and no other."""
    offered = locations(GROUP)
    if not isinstance(name, str) or name not in offered:
        raise PoissonError(f"there is no orbit theory {name!r}; the theories are {', '.join(offered)}")
    theory = load(offered[name], f"the orbit theory {name} cannot be loaded")
    if not isinstance(theory, OrbitTheory):
        raise PoissonError(f"{offered[name]} must be an OrbitTheory, not a {type(theory).__name__}")
    return theory
