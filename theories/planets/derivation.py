"""The secular theory: a normal form of the averaged Hamiltonian, in the resonant and secular angles together.

The resonant angle theta circulates, so the motion lies near a circle and not near an equilibrium. Its action
J is counted from its mean value and has weight 2, and the divisors are k nu + sum(m g) + sum(m s). The other
actions K are constant. They are kept to the first power, which gives the mean motions and the longitudes.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from scipy.integrate import solve_ivp

import poisson as ps
from poisson.canonical import LieSeries
from poisson.planetary import ConvergenceWarning
from poisson.progress import progress
from poisson.support import whole_number
from theories.planets.averaging import Averaged
from theories.planets.linear import Frequencies, eigenmodes
from theories.planets.notation import Resonance, combination
from theories.planets.phase_space import DivergenceError, PhaseSpace, exact, exponents_of
from theories.planets.variables import Poincare

_TURNS, _SAMPLES_IN_A_TURN = 8, 16
# The normal form drops terms this many times larger than the averaged Hamiltonian does.
_COARSENESS = 10
_LEAST_AMPLITUDE = 0.2
_SMALLEST_LINE = 1e-8
# A divisor below this share of the largest secular frequency is left alone.
_SMALL_DIVISOR = 0.007
# What the last two degrees may add to a secular frequency, as a share of it.
_DOUBTFUL_REMAINDER, _LARGEST_REMAINDER = 2e-3, 5e-2


class Line(NamedTuple):
    """amplitude * cos(frequency * t + phase) in a longitude; in X or Y, exp(i ...) stands for the cosine."""

    argument: str
    frequency: float
    amplitude: float
    phase: float


class SecularTheory:
    """What `System.theory` returns. Frequencies are in radians per unit of time.

    `secular_frequencies` is (g, s), and `remainders` is what the last two degrees added to each.
    `mean_motions` are the mean rates of the longitudes. `mean_elements` are the elements at time 0 without
    their fast terms. `normal_form` is the series in scaled variables, from which the frequencies come.
    """

    def __init__(self, averaged: Averaged, resonance: Resonance | None, degree: int) -> None:
        self._expansion, self._resonance, self._degree = averaged.expansion, resonance, degree
        self.mean_elements: Poincare = averaged.expansion.elements(averaged.start)
        self._space, self._old, point = _in_modes(averaged, resonance)
        hamiltonian = exact(averaged.hamiltonian.subs(self._old, into=self._space.ring))
        self.normal_form, self._generators = _normalised(self._space, hamiltonian, degree)
        earlier = point
        for generator in self._generators:
            point = self._space.carried_back(point, generator)
            if generator.column().max() <= degree - 2:
                earlier = point
        self._point = point

        is_steady = ~self._space.turns(self.normal_form).any(axis=1)
        steady = self.normal_form.where(is_steady)
        self._rates = _rates(self._space, steady, point)
        # The last degrees also move the amplitudes, and that is where a small divisor shows.
        last = self._rates - _rates(self._space, steady.where(steady.column() <= degree - 2), earlier)
        count, unit = self._expansion.count, self._expansion.frequency
        self._rising = np.concatenate(
            [
                np.argsort(np.abs(self._rates[1 : count + 1])),
                count + np.argsort(np.abs(self._rates[count + 1 :])),
            ]
        )
        self.secular_frequencies = Frequencies(*np.split(unit * self._rates[1:][self._rising], [count]))
        self.remainders = Frequencies(*np.split(unit * np.abs(last[1:][self._rising]), [count]))
        self.mean_motions: np.ndarray = unit * np.array(
            [self._space.term_values(self._by_lambda(steady, i), point).sum().real for i in range(count)]
        )
        self._judge(float(np.abs(last[1:] / self._rates[1:]).max()))

    def _judge(self, remainder: float) -> None:
        message = f"the last two degrees of the normal form change a secular frequency by {remainder:.1%}"
        if not remainder <= _LARGEST_REMAINDER:
            near = "a resonance" if self._resonance is None else f"{self._resonance}, or a secular one,"
            raise DivergenceError(
                f"{message}: {near} is too near, or the orbits are too eccentric or inclined. "
                "Integrate hamiltonian() instead"
            )
        if remainder > _DOUBTFUL_REMAINDER:
            warnings.warn(f"{message}; see remainders", ConvergenceWarning, stacklevel=4)

    def lines(self, variable: Literal["lambda", "X", "Y"], planet: int) -> list[Line]:
        """The slow periodic terms of one element of one planet, numbered from 1, by falling amplitude.

        In an argument, nu is the kept resonance, and g1, s1, ... follow `secular_frequencies`.
        """
        i = whole_number("the planet", planet, 1, self._expansion.count) - 1
        if variable not in ("lambda", "X", "Y"):
            raise ps.PoissonError(f'the variable is "lambda", "X" or "Y", not {variable!r}')
        space, is_angle = self._space, variable == "lambda"
        if is_angle:
            series, size = space.ring.zero, -2j
        else:
            series = self._old[f"{variable.lower()}{i + 1}"]
            size = (self._expansion.x_size if variable == "X" else self._expansion.y_size)[i]
            # X is x/sqrt(1 + d), and d is far too small for its square to matter.
            series = series * (1 - self._expansion.d_size[i] / 2 * _at_rest(self._old[f"d{i + 1}"]))
        # The ring's cutoff suits energies. An element is scaled down, so that it suits that too.
        scale = space.ring.cutoff / _SMALLEST_LINE
        series = series * scale
        for generator, flow in zip(self._generators, self._flows, strict=True):
            outside = self._by_lambda(generator, i) * scale if is_angle else None
            series = exact(flow(series, outside=outside))
        return sorted(self._lines(series, size / scale, is_angle), key=lambda line: -line.amplitude)

    def _lines(self, series: ps.Series, size: complex, is_real: bool) -> Iterator[Line]:
        count = self._expansion.count
        turns, places = np.unique(self._space.turns(series), axis=0, return_inverse=True)
        sums = np.zeros(len(turns), complex)
        np.add.at(sums, places.ravel(), size * self._space.term_values(series, self._point))
        names = ["nu", *(f"g{n + 1}" for n in range(count)), *(f"s{n + 1}" for n in range(count - 1))]
        for turn, value in zip(turns, sums.tolist(), strict=True):
            frequency = float(turn @ self._rates * self._expansion.frequency)
            if value and (frequency > 0 or not is_real):
                argument = combination([turn[0], *turn[1:][self._rising]], names)
                yield Line(argument, frequency, abs(value), float(np.angle(value)))

    @cached_property
    def _flows(self) -> list[LieSeries]:
        return [
            LieSeries(_at_rest(w), order=self._degree - 2, bracket=self._space.bracket)
            for w in self._generators
        ]

    def _by_lambda(self, series: ps.Series, i: int) -> ps.Series:
        """The derivative by planet i's Lambda, where every K is 0."""
        resonance, factor = self._resonance, self._space.rotors[0][2]
        if resonance is None or i != resonance.outer:
            return exact(series.coefficient_of(**{f"K{i + 1}": 1})) * factor
        by_j = _at_rest(series).diff("J") * factor
        return (by_j + resonance.q * self._by_lambda(series, resonance.inner)) / resonance.p


def _at_rest(series: ps.Series) -> ps.Series:
    places = [n for n, name in enumerate(series.ring.variable_names) if name.startswith("K")]
    return exact(series.where(~series.key_arrays()[0][:, places].any(axis=1)))


def _rates(space: PhaseSpace, steady: ps.Series, point: np.ndarray) -> np.ndarray:
    """The frequencies of theta and of each mode, under a function of the actions alone."""
    pairs = [(steady.diff(action), c) for _, action, c in space.rotors]
    pairs += [(steady.diff(conjugate) / space.ring[x], c) for x, conjugate, c in space.modes]
    return np.array([c * space.term_values(slope, point).sum().real for slope, c in pairs])


def _normalised(space: PhaseSpace, hamiltonian: ps.Series, degree: int) -> tuple[ps.Series, list[ps.Series]]:
    """The normal form, and its generators by rising weight."""
    quadratic = hamiltonian.part(2)
    exponents = exponents_of(quadratic)
    quadratic = quadratic.where((exponents[:, space.plain] == exponents[:, space.barred]).all(axis=1))
    linear = _rates(space, quadratic, np.zeros(len(space.names)))
    rates = np.zeros(len(space.names))
    rates[space.turning], rates[space.plain], rates[space.barred] = linear[0], linear[1:], -linear[1:]
    smallest = _SMALL_DIVISOR * np.abs(linear[1:]).max()

    rest, generators = hamiltonian.where(hamiltonian.column() > 2), []
    for weight in progress(range(3, degree + 1), "normalising"):
        known = exact(rest.part(weight))
        removed = known.where(np.abs(exponents_of(known) @ rates) > smallest)
        if generator := removed.map_terms(factors=1 / (exponents_of(removed) @ rates)):
            generators.append(generator)
            rest = exact(LieSeries(generator, order=degree, bracket=space.bracket)(rest, outside=-removed))
    return quadratic + rest.where(rest.column() <= degree), generators


def _in_modes(
    averaged: Averaged, resonance: Resonance | None
) -> tuple[PhaseSpace, dict[str, ps.Series], np.ndarray]:
    """The space of the secular modes and of theta, each old variable in it, and the starting point."""
    expansion, hamiltonian, start = averaged
    old, count = expansion.space, expansion.count
    units = expansion.actions * expansion.d_size
    harmonic = np.zeros(count, int) if resonance is None else resonance.harmonic(count)
    offset, swing = (0.0, 0.0) if resonance is None else _mean_action(averaged, resonance)
    # J must reach over its swing. Where there is none, any small size will do.
    unit = max(swing, 1e-3 * units.min())
    centre = start[old.actions].real + harmonic * offset / units
    at_centre = hamiltonian.where((old.degrees(hamiltonian) == 2) & ~old.harmonics(hamiltonian).any(axis=1))
    at_centre = at_centre.subs(
        {d: value for (_, d, _), value in zip(old.rotors, centre.tolist(), strict=True)}
    )

    modes, shapes, amplitudes = [], [], []
    for letter, block in (("u", slice(0, count)), ("v", slice(count, None))):
        pairs, values = old.modes[block], start[old.plain[block]]
        # x/roots is canonical, with the bracket -1.
        roots = np.sqrt([-c for _, _, c in pairs])
        matrix = np.zeros((count, count))
        for coefficient, powers, _, _ in at_centre.terms():
            matrix -= coefficient * np.outer(
                np.take(powers, old.plain[block]), np.take(powers, old.barred[block])
            )
        vectors = eigenmodes(matrix * np.outer(roots, roots))[1]
        if letter == "v":
            # The tilt of the whole system is a mode of zero frequency, and is zero on the invariable plane.
            vectors = np.delete(vectors, np.abs(np.sqrt(expansion.actions) @ vectors).argmax(), axis=1)
        found, shape = vectors.T @ (values / roots), vectors * roots[:, None]
        sizes = np.maximum(np.abs(found), _LEAST_AMPLITUDE / np.abs(shape).max(axis=0))
        modes.append([(f"{letter}{n}", f"{letter}b{n}", -1 / size**2) for n, size in enumerate(sizes, 1)])
        shapes.append(shape * sizes)
        amplitudes.append(found / sizes)

    others = [f"K{i + 1}" for i in range(count) if resonance is None or i != resonance.outer]
    space = PhaseSpace([*modes[0], *modes[1]], [("z", "J", 1 / unit)], expansion.cutoff * _COARSENESS, others)
    ring, given = space.ring, {}
    for letter, pairs, shape in zip("xy", modes, shapes, strict=True):
        for i, row in enumerate(shape.tolist()):
            for name, side in ((f"{letter}{i + 1}", 0), (f"{letter}b{i + 1}", 1)):
                given[name] = ps.total(c * ring[str(pair[side])] for c, pair in zip(row, pairs, strict=True))
    for i in range(count):
        own = ring[f"K{i + 1}"] if f"K{i + 1}" in others else 0
        given[f"d{i + 1}"] = float(centre[i]) + (int(harmonic[i]) * ring["J"] + own) * float(unit / units[i])
    given |= _angles(ring, count, resonance)

    point = np.zeros(len(space.names), complex)
    point[space.plain] = np.concatenate(amplitudes)
    point[space.barred] = point[space.plain].conj()
    point[space.turning], point[space.actions] = harmonic @ start[old.turning], -offset / unit
    return space, given, point


def _angles(ring: ps.Ring, count: int, resonance: Resonance | None) -> dict[str, ps.Series]:
    """Powers of z for the planets' longitudes, such that p lambda' - q lambda becomes theta."""
    powers = [0] * count
    if resonance is not None:
        p, q, inner, outer = resonance
        powers[outer] = pow(p, -1, q)
        powers[inner] = (p * powers[outer] - 1) // q
    return {f"z{i + 1}": ring["z"] ** power for i, power in enumerate(powers)}


def _mean_action(averaged: Averaged, resonance: Resonance) -> tuple[float, float]:
    """The mean of J over a few turns of theta, counted from its first value, and its greatest swing."""
    expansion, hamiltonian, start = averaged
    space, harmonic = expansion.space, resonance.harmonic(expansion.count)
    rates = space.velocity(hamiltonian.chop(1000 * expansion.cutoff))
    sense = np.sign((1j * rates(start))[space.turning].real @ harmonic)

    # Theta is the independent variable, which it can be only while it circulates.
    def by_theta(_: float, point: np.ndarray) -> np.ndarray:
        velocity = 1j * rates(point)
        return velocity / (velocity[space.turning].real @ harmonic)

    first = abs((1j * rates(start))[space.turning].real @ harmonic)

    def stalls(_: float, point: np.ndarray) -> float:
        return sense * ((1j * rates(point))[space.turning].real @ harmonic) - first / 4

    stalls.terminal = True  # type: ignore[attr-defined]
    angles = sense * np.linspace(0, 2 * np.pi * _TURNS, _TURNS * _SAMPLES_IN_A_TURN + 1)
    path = first and solve_ivp(by_theta, angles[[0, -1]], start, t_eval=angles, events=stalls, rtol=1e-6)
    if not path or path.status:
        raise DivergenceError(
            f"{resonance} librates, or nearly, and a secular theory needs its argument to circulate. "
            f"Integrate hamiltonian(resonances=[({resonance.p}, {resonance.q})]) instead"
        )
    outer = resonance.outer
    d = path.y[space.actions[outer]].real
    actions = (d - d[0]) * expansion.actions[outer] * expansion.d_size[outer] / resonance.p
    # The mean of an action over its own angle is the new action.
    mean = float(np.average(actions, weights=np.hanning(len(actions))))
    return mean, float(np.abs(actions - mean).max())
