"""`lindstedt`, and its result."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from poisson.algebra.angle import Angle
from poisson.algebra.series import Series
from poisson.errors import PoissonError
from poisson.fields.scalars import shown
from poisson.oscillators.limit_cycle import cycle_scale
from poisson.oscillators.orders import Solver
from poisson.oscillators.system import read_system, time_derivative
from poisson.support.checks import check_choice


@dataclass(frozen=True)
class Oscillation:
    """What `lindstedt` returns: a periodic or quasi-periodic motion, in angles that advance uniformly.

    `coordinates` has a series for each coordinate, `frequencies` the corrected rate of each angle by name,
    and `constants` the corrected values of any further unknowns.
    """

    coordinates: tuple[Series, ...]
    frequencies: dict[str, Series]
    constants: tuple[Series, ...]

    @property
    def velocities(self) -> tuple[Series, ...]:
        """The derivatives of the coordinates by the time."""
        return tuple(map(time_derivative(self.coordinates[0].ring, self.frequencies), self.coordinates))


def lindstedt(
    equations: Callable[..., Series | Sequence[Series]],
    start: Series | Sequence[Series | int],
    frequencies: Mapping[Angle, object] | Mapping[str, object],
    *,
    constants: Sequence[object] = (),
    amplitude: str = "harmonic",
    limit_cycle: bool = False,
) -> Oscillation:
    """Solve perturbed linear oscillators with no secular terms, to the order of the ring.

    `equations(d, *coordinates, *constants)` returns the left sides, where `d(f)` and `d(f, 2)` are
    derivatives by the time. `start` has an entry for each coordinate: a term such as `a*cos(u)` for one
    coordinate of each mode, and 0 for the others. `frequencies` has the unperturbed rate of each angle.
    `constants` are the unperturbed values of further unknowns, to be corrected as the frequencies are.

    With `amplitude="harmonic"` the term in `start` is the whole of that harmonic. With `"initial"` it gives
    the coordinate and its derivative by the angle at the angle 0. With `limit_cycle`, it is only a guess.

    >>> from poisson.oscillators import lindstedt
    >>> import poisson as ps
    >>> ring = ps.Ring("eps", "u", order=2)
    >>> eps, u = ring["eps"], ring["u"]
    >>> duffing = lindstedt(lambda d, x: d(x, 2) + x + eps * x**3, ps.cos(u), {u: 1}, amplitude="initial")
    >>> duffing.frequencies["u"] == 1 + 3 * eps / 8 - 21 * eps**2 / 256
    True
    """
    check_choice("amplitude", amplitude, ("harmonic", "initial"))
    system = read_system(equations, start, frequencies, constants)
    ring, is_initial = system.ring, amplitude == "initial"
    if (is_initial or limit_cycle) and (len(system.modes) > 1 or len(ring.angles) > 1):
        raise PoissonError('limit_cycle and amplitude="initial" are for one mode, in a ring of one angle')
    if limit_cycle and system.constants:
        raise PoissonError("limit_cycle takes no constants: the amplitude is the second unknown")
    solver = Solver(system, is_initial)
    order = int(ring.order or 0)
    scale, known = cycle_scale(solver, order) if limit_cycle else (ring.one, order - system.degree)
    trial = solver.solve(known + system.degree, scale)
    if trial.drift_degree is not None:
        secular = max((drift.part(trial.drift_degree) for drift in trial.drift), key=Series.norm)
        advice = "For a self-excited one, pass limit_cycle=True"
        if len(system.modes) > len(solver.angles):
            advice = "Start only one coordinate of each mode; two modes on one angle need `constants`"
        raise PoissonError(
            f"no frequency removes the secular term of size {shown(secular)} at degree {trial.drift_degree}: "
            f"the motion is damped, driven or resonant. {advice}"
        )
    solver.verify(trial, known + system.degree)
    unknowns = [_through(value, known) for value in trial.unknowns]
    return Oscillation(
        tuple(_through(value, known + system.degree) for value in trial.coordinates),
        solver.frequencies(unknowns),
        tuple(unknowns[len(solver.angles) :]),
    )


def _through(series: Series, order: int) -> Series:
    return series.truncate(order).assume_order(order)
