"""From mean elements to states, with mu = radius = 1. Arrays have one entry for each satellite."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from poisson.orbits import Elements, Planet
from theories.brouwer.propagator.generation import Generated
from theories.brouwer.propagator.loops import SATELLITE, fill_states
from theories.brouwer.propagator.rows import Rows

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]

# Orbits are mirrored past this cos I. It is not 0, so that rounding cannot switch a polar orbit to and fro.
RETROGRADE = -1e-9
# Newton's method from Phi = G, where the worst pass gains two powers of J2.
NEWTON_PASSES = 5
# The factors of the rows are held for this many numbers' worth of satellites at a time.
MOST_FACTORS = 1 << 22


class PlanetSeries:
    """The generated series with a planet's constants put in."""

    def __init__(self, generated: Generated, planet: Planet, order: int) -> None:
        self._order = order
        self._layout = generated.layout
        self._reach = max(1, int(abs(generated.layout[:, :3]).max()))
        self._secular = Rows(generated.secular, planet, 4)
        self._periodic = Rows(generated.periodic, planet, len(generated.layout))

    def satellites(self, mean: Elements, energy: Floats | None = None) -> NDArray[Any]:
        """The constants of each orbit. With the true `energy`, the rates gain an order of accuracy."""
        eta, cos_i = np.sqrt((1 - mean.e) * (1 + mean.e)), np.cos(mean.i)
        sense = np.where(cos_i < RETROGRADE, -1.0, 1.0)
        L = np.sqrt(mean.a)
        G, H, s = L * eta, L * eta * sense * cos_i, np.sin(mean.i)
        ellipse = self._intermediary(G, H, lambda Phi_less_G: -0.5 / (L + Phi_less_G) ** 2)
        Phi, Lambda = G + ellipse.Phi_less_G, L + ellipse.Phi_less_G
        rated = ellipse if energy is None else self._intermediary(G, H, lambda _: energy)

        records = np.empty(len(L), dtype=SATELLITE)
        fields = {
            "l": mean.mean_anomaly,
            "g": mean.perigee,
            "apse": mean.perigee + sense * mean.node,
            "l_rate": rated.mean_motion,
            "g_rate": rated.mean_motion * rated.g_gain,
            "apse_rate": rated.mean_motion * rated.apse_gain,
            "g_gain": ellipse.g_gain,
            "apse_gain": ellipse.apse_gain,
            # The lag is of second order.
            "lag": ellipse.lag if self._order > 1 else 0.0,
            # From Lambda - Phi = L - G, with no difference of nearly equal numbers.
            "e": mean.e * np.sqrt(L * (Lambda + Phi) / (1 + eta)) / Lambda,
            "eta": Phi / Lambda,
        }
        for name, values in (fields | {"Phi": Phi, "G": G, "H": H, "s": s, "sense": sense}).items():
            records[name] = values
        return records

    def factors(self, satellites: NDArray[Any]) -> Floats:
        """The factor of each row of periodic terms, for each satellite."""
        G, H = satellites["G"], satellites["H"]
        return self._periodic.at(s=satellites["s"], D=1 - 5 * (H / G) ** 2, G=G, H=H, b=G / (G + H))

    def energy(self, satellites: NDArray[Any]) -> Floats:
        """The energy that the theory ascribes to each orbit."""
        return -0.5 * (satellites["eta"] / satellites["Phi"]) ** 2

    def chunks(self, count: int) -> list[slice]:
        """Groups of satellites whose factors fit in a modest amount of memory."""
        size = max(1, MOST_FACTORS // len(self._layout))
        return [slice(start, start + size) for start in range(0, count, size)]

    def states(
        self,
        satellites: NDArray[Any],
        times: Floats,
        units: tuple[float, float] = (1.0, 1.0),
        factors: Floats | None = None,
    ) -> Floats:
        """An array [satellite, time, 6], in the given units of length and speed."""
        states = np.empty((len(satellites), len(times), 6))
        for chunk in self.chunks(len(satellites)):
            of_chunk = self.factors(satellites[chunk]) if factors is None else factors[chunk]
            fill_states(satellites[chunk], of_chunk, self._layout, self._reach, times, units, states[chunk])
        return states

    def _intermediary(self, G: Floats, H: Floats, energy_of: Callable[[Floats], Floats]) -> _Intermediary:
        """The ellipse with momentum Phi(E, G, H), on which u = Phi_G f, h = Phi_H f and t loses Phi_E f."""
        theta, Phi_less_G = H / G, np.zeros_like(G)
        for _ in range(NEWTON_PASSES):
            Phi, energy = G + Phi_less_G, energy_of(Phi_less_G)
            p, by_E, by_Phi, by_D = self._secular.at(D=1 - 5 * theta**2, G=Phi, x=1 + 2 * energy * Phi**2).T
            slope = Phi - by_Phi
            Phi_less_G = Phi_less_G + (p - Phi_less_G * (Phi + G) / 2) / slope
        kepler_motion = (-2 * energy) ** 1.5
        slowing = kepler_motion * by_E / slope
        node_gain = -10 * theta * by_D / (G * slope)
        g_gain = (by_Phi - Phi_less_G) / slope - theta * node_gain
        return _Intermediary(
            Phi_less_G, kepler_motion / (1 - slowing), g_gain, g_gain + node_gain, slowing / (1 - slowing)
        )


class _Intermediary(NamedTuple):
    Phi_less_G: Floats
    mean_motion: Floats
    g_gain: Floats
    apse_gain: Floats
    lag: Floats
