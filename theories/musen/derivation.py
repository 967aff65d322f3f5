"""The iteration from start to finish."""

from __future__ import annotations

import math
from contextlib import nullcontext

import poisson as ps
from poisson.progress import progress_bar
from theories.musen.acceleration import Extrapolation
from theories.musen.arguments import angle_rates, float_ring
from theories.musen.convergence import Pass, Step, diagnose, has_converged, is_hopeless, require_small
from theories.musen.equations import Problem, Unknowns
from theories.musen.errors import KozaiError, SingularOrbitError, TooManyTermsError
from theories.musen.iteration import half_inclination, improve, normalised, pose
from theories.musen.orbit import MOON, Orbit
from theories.musen.precision import MOST_TERMS, Precision, power_of_ten
from theories.musen.solution import Solution

FIRST_CUTOFF = 1e-6
# A pass is made at a cutoff this far below the last change, since finer terms would be wrong anyway.
LEAD = 1e-4
# In cutoffs: the least e0, sin(I0/2) and cos(I0/2). The secular motions are quotients by them.
SMALLEST_LEVER = 100
KOZAI_LIMIT = math.degrees(math.acos(math.sqrt(3 / 5)))


def solve(
    orbit: Orbit = MOON,
    *,
    cutoff: float | None = None,
    start: Solution | None = None,
    max_terms: int = MOST_TERMS,
    progress: bool = True,
) -> Solution:
    """Iterate Musen's equations until they are satisfied to the noise of the cutoff, or raise a `MusenError`.

    By default the cutoff is 1e-13, or the finest power of ten that keeps each series to about 8,000 terms.
    The iteration starts from the rotating ellipse, or from the solution `start` of a nearby orbit.
    `max_terms` bounds the length of a series, and so the time of a pass.
    """
    return iterate(orbit, Precision.read(cutoff, max_terms), start, progress)


def iterate(orbit: Orbit, precision: Precision, start: Solution | None, progress: bool) -> Solution:
    if not isinstance(orbit, Orbit):
        raise ps.PoissonError(f"the theory needs an Orbit, such as MOON or lunar_satellite(), not {orbit!r}")
    if not (start is None or isinstance(start, Solution)):
        raise ps.PoissonError(f"start must be an earlier Solution, not a {type(start).__name__}")
    require_solvable(orbit, precision.cutoff)
    if start is None:
        cutoff = _working_cutoff(orbit, 1.0, precision.cutoff)
    else:
        cutoff = _working_cutoff(orbit, _distance(start, orbit), precision.goal(start.history[-1]))
    problem = pose(orbit, float_ring(orbit, cutoff))
    trial = _first_guess(orbit, problem, start)
    history: list[Pass] = []
    extrapolation = Extrapolation()
    retreated_at = 0
    with progress_bar("Musen's iteration", unit="pass") if progress else nullcontext() as bar:
        while True:
            try:
                improved, motions = improve(orbit, problem, trial)
            except (ps.PoissonError, ArithmeticError) as error:
                raise diagnose(history, f"on pass {len(history) + 1}, {error}") from error
            rates = angle_rates(orbit, *motions)
            step = Step(trial, improved, rates, orbit.kappa)
            history.append(step.summary)
            if bar is not None:
                bar.set_postfix_str(f"change {step.change:.1e}, {step.summary.terms} terms", refresh=False)
                bar.update()
            require_small(improved, rates, orbit.kappa, history)
            goal = precision.goal(step.summary)
            if has_converged(history, goal):
                return Solution(orbit, improved, motions, tuple(history))
            if is_hopeless(history[retreated_at:]) and (relaxed := precision.relaxed(history)):
                precision, retreated_at, goal = relaxed, len(history), max(goal, relaxed.cutoff)
            else:
                _require_hope(history, retreated_at, precision.max_terms)
            wanted = _working_cutoff(orbit, step.change, goal)
            # The cutoff goes back up only after a real setback, which keeps a failure cheap.
            if wanted < cutoff or wanted > 30 * cutoff or cutoff < precision.cutoff:
                cutoff, problem = wanted, pose(orbit, float_ring(orbit, wanted))
            trial = Unknowns(*map(problem.ellipse.x.ring, extrapolation.next_trial(improved, step)))
            require_small(trial, rates, orbit.kappa, history)


def require_solvable(orbit: Orbit, cutoff: float) -> None:
    """Refuse the orbits that are known beforehand to lie outside the theory."""
    least = SMALLEST_LEVER * cutoff
    if orbit.e0 < least:
        raise SingularOrbitError(
            f"e0 = {orbit.e0:g} is singular: a circle has no pericentre, and its motion y is found by "
            f"dividing by e0. At this cutoff e0 must be at least {least:.0e}"
        )
    if min(half_inclination(orbit)) < least:
        raise SingularOrbitError(
            f"I0 = {orbit.I0:.12g} degrees is singular: the orbit has no node, and the motions alpha and eta "
            f"are found by dividing by sin(I0/2) and cos(I0/2). Each must be at least {least:.0e} here"
        )
    if orbit.I0 == 90:
        raise SingularOrbitError(
            "I0 = 90 degrees is singular: equation (81) for the constants of the orbit plane has no real root"
        )
    if KOZAI_LIMIT < orbit.I0 < 180 - KOZAI_LIMIT:
        raise KozaiError(
            f"I0 = {orbit.I0:g} degrees is beyond the Kozai limit: from {KOZAI_LIMIT:.1f} to "
            f"{180 - KOZAI_LIMIT:.1f} degrees the eccentricity swings widely, and no series about a fixed "
            "ellipse converges"
        )


def _working_cutoff(orbit: Orbit, change: float, final: float) -> float:
    """A power of ten, or the final cutoff."""
    lever = min(orbit.e0, *half_inclination(orbit))
    wanted = min(LEAD * change, LEAD * lever, FIRST_CUTOFF)
    return final if wanted <= final else max(final, power_of_ten(wanted))


def _distance(start: Solution, orbit: Orbit) -> float:
    """A guess at the change on the first pass from `start`."""
    old = start.orbit
    return max(
        start.history[-1].change,
        start.cutoff,
        abs(math.radians(orbit.I0 - old.I0)),
        abs(orbit.kappa / old.kappa - 1) / 10,
        abs(orbit.n_prime / old.n_prime - 1) / 10,
        *(abs(getattr(orbit, name) - getattr(old, name)) for name in ("e0", "e_prime", "ratio")),
    )


def _first_guess(orbit: Orbit, problem: Problem, start: Solution | None) -> Unknowns:
    ring = problem.ellipse.x.ring
    # Across 90 degrees the lambdas change roles, and the earlier solution is no help.
    if start is None or (start.orbit.I0 < 90) != (orbit.I0 < 90):
        return Unknowns.rotating_ellipse(ring, *half_inclination(orbit))
    earlier = [start.series[name] for name in Unknowns._fields]
    if start.orbit.plane_moves and not orbit.plane_moves:
        earlier = [series.average("theta") for series in earlier]
    return normalised(Unknowns(*map(ring, earlier)), orbit)


def _require_hope(history: list[Pass], since: int, max_terms: int) -> None:
    last = history[-1]
    is_growing = last.change > 3 * min(each.change for each in history)
    if is_hopeless(history[since:]) or (last.terms > max_terms and is_growing):
        symptom = f"on pass {len(history)} {last.name} still changes by {last.change:.1e}"
        raise diagnose(history, symptom)
    if last.terms > max_terms:
        raise TooManyTermsError(
            f"a series has {last.terms} terms at the cutoff {last.cutoff:g}, and max_terms is {max_terms}: "
            "choose a coarser cutoff, or raise max_terms",
            [each.change for each in history],
        )
