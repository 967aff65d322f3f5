"""Orbit theories as plug-ins, found through the entry-point group "poisson.orbits"."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.errors import LimitError, PoissonError
from poisson.orbits.forces import Planet
from poisson.orbits.integration import TIGHTEST, integrate
from poisson.orbits.refusals import Refusals
from poisson.orbits.room import room_for_states
from poisson.orbits.validation import Floats, OrbitError, finite
from poisson.support.entry_points import load, locations, resolve
from poisson.support.settings import Setting, read_settings

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

GROUP = "poisson.orbits"


@dataclass(frozen=True)
class OrbitTheory:
    """A theory of motion about a planet. Its entry point's name is its name on the command line.

    `propagate(state, times, planet, **settings)` receives one checked state, a one-dimensional array of
    times and a value for each of `settings`; it returns one state for each time, or raises `OrbitError`.
    With `takes_arrays` it receives a `Refusals` in place of the state, and returns [orbit, time, 6].
    `mean_elements(refusals, planet, **settings)`, if there is one, returns `Elements` of flat arrays.
    Naming a function as "package.module:function" puts off its import.

    `objects` names the arguments that only Python can give; they are passed on when they are given.
    `planet(**objects)` makes the default planet. Zonal harmonics above `highest_zonal` are 0, and other
    values are refused.

    >>> from poisson.orbits import OrbitTheory, propagate
    >>> from poisson.orbits import Elements
    >>> def kepler(state, times, planet):
    ...     start = Elements.from_state(state, planet.mu)
    ...     mean = start.mean_anomaly + start.mean_motion(planet.mu) * times
    ...     return start._replace(mean_anomaly=mean).to_state(planet.mu)
    >>> theory = OrbitTheory("Kepler's ellipse", kepler, highest_zonal=1)
    >>> propagate(theory, [7000, 0, 0, 0, 6, 5], [0, 60]).shape
    (2, 6)
    """

    summary: str
    propagate: Callable[..., Any] | str
    _: KW_ONLY
    settings: Sequence[Setting] = ()
    highest_zonal: int = 5
    planet: Callable[..., Planet] | str | None = None
    objects: Sequence[str] = ()
    takes_arrays: bool = False
    mean_elements: Callable[..., Any] | str | None = None

    def read(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """A value for each of the theory's settings and the planet's: the one given, or its default."""
        rest = dict(given)
        objects = {name: rest.pop(name) for name in self.objects if name in rest}
        absent = {f"j{n}": 0.0 for n in Planet().zonals if n > self.highest_zonal}
        if "planet" in rest and not self.has_setting("planet"):
            planet = rest.pop("planet")
            if not isinstance(planet, Planet):
                raise OrbitError(f"planet must be a Planet, as in Planet(j5=0), not {planet!r}")
            defaults = asdict(planet)
        else:
            defaults = asdict(Planet() if self.planet is None else resolve(self.planet)(**objects)) | absent
        of_planet = [Setting(name, value) for name, value in defaults.items()]
        values = read_settings("this theory", [*self.settings, *of_planet], rest)
        reach = f"stops at j{self.highest_zonal}" if self.highest_zonal > 1 else "has no zonal harmonics"
        for name in absent:
            if values[name] != 0:
                raise OrbitError(f"this theory {reach}, so {name} must be 0, not {values[name]:g}")
        return values | objects

    def has_setting(self, name: str) -> bool:
        """Whether the theory has a setting of its own by this name."""
        return any(setting.name == name for setting in self.settings)


NUMERICAL = OrbitTheory(
    "Numerical integration under the zonal harmonics J2 to J5",
    integrate,
    settings=[
        Setting("tolerance", TIGHTEST, "the relative tolerance of each step", minimum=TIGHTEST, maximum=0.1)
    ],
    objects=["perturbation"],
)


def propagate(theory: str | OrbitTheory, state: ArrayLike, times: ArrayLike, /, **settings: object) -> Floats:
    """States of shape (*orbits, *times, 6) from osculating states or elements at time 0.

    The settings are the theory's own, such as `order`, and `planet` or its fields. With `refused="nan"` an
    orbit that would be refused gives NaN, and one `OrbitWarning` lists all such orbits.

    >>> from poisson.orbits import propagate
    >>> propagate("numerical", [7000, 0, 0, 0, 6, 5], [0, 60, 120], j2=0).shape
    (3, 6)
    """
    chosen = theory if isinstance(theory, OrbitTheory) else find_theory(theory)
    refused: Any = "raise" if chosen.has_setting("refused") else settings.pop("refused", "raise")
    planet, values = planet_apart(chosen.read(settings))
    with np.errstate(under="ignore"):
        orbits = Refusals(state, planet, refused)
        with room_for_states(times, len(orbits.states)):
            epochs = finite(times, "each time")
            states = _states(chosen, orbits, epochs.ravel(), planet, values)
    orbits.warn()
    return states.reshape(*orbits.shape, *epochs.shape, 6)


def planet_apart(values: Mapping[str, Any]) -> tuple[Planet, dict[str, Any]]:
    """The planet among the values that `OrbitTheory.read` gives, and the others."""
    others = dict(values)
    return Planet(**{name: others.pop(name) for name in asdict(Planet())}), others


def _states(
    chosen: OrbitTheory, orbits: Refusals, times: Floats, planet: Planet, values: dict[str, Any]
) -> Floats:
    shape, function = (len(orbits.states), len(times), 6), resolve(chosen.propagate)
    if not len(times):
        return np.empty(shape)
    if chosen.takes_arrays:
        states = _shaped(function(orbits, times, planet, **values), shape)
    else:
        states = np.empty(shape)
        for index in orbits.kept:
            try:
                states[index] = _shaped(function(orbits.states[index], times, planet, **values), shape[1:])
            except (OrbitError, LimitError) as error:
                if orbits.raises and (len(states) == 1 or isinstance(error, LimitError)):
                    raise
                orbits.refuse(index, str(error))
    states[list(orbits.reasons)] = 0
    for index in np.flatnonzero(~np.isfinite(states).all(axis=(1, 2))):
        orbits.refuse(index, "the theory has no finite state for this orbit")
    states[list(orbits.reasons)] = np.nan
    return states


def _shaped(answer: ArrayLike, shape: tuple[int, ...]) -> Floats:
    states = np.asarray(answer, dtype=float)
    if states.shape != shape:
        raise PoissonError(f"the theory gave an array of shape {states.shape} for {shape[-2]} times")
    return states


def find_theory(name: str) -> OrbitTheory:
    """Load one installed theory, and no other."""
    offered = dict(sorted(({"numerical": f"{__name__}:NUMERICAL"} | locations(GROUP)).items()))
    if not isinstance(name, str) or name not in offered:
        raise PoissonError(f"there is no orbit theory {name!r}; the theories are {', '.join(offered)}")
    theory = load(offered[name], f"the orbit theory {name} cannot be loaded")
    if not isinstance(theory, OrbitTheory):
        raise PoissonError(f"{offered[name]} must be an OrbitTheory, not a {type(theory).__name__}")
    return theory
