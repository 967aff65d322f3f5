"""How far a pass moved the series, and what a history of passes says of the outcome."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

import poisson as ps
from theories.musen.arguments import Divisor, frequencies, is_periodic
from theories.musen.equations import Unknowns
from theories.musen.errors import DivergenceError, MusenError, ResonanceError

# The iteration ends after so many passes whose change is within so many cutoffs, and within a fixed bound.
# Slow terms at the edge of the noise can flicker for ever, so a longer run may be less quiet.
CONVERGED = ((1, 10, 1e-4), (3, 100, 1e-4), (5, 1000, 1e-7), (8, 10_000, 1e-8))
# Of each series: the largest changes, which are all that the extrapolation looks at.
RECORDED_TERMS = 100
# No series of a convergent theory moves by this much on one pass.
RUNAWAY = 0.3
# Nor do the sizes of its terms add up to more than these.
LARGEST_SERIES = {"Delta": 0.3, "Upsilon": 0.8, "Psi": 0.8, "n0dz": 1.0}
# The change must halve within this many passes.
PATIENCE = 15
# In units of kappa: an argument slower than this is blamed when its term does not settle.
RESONANT_RATE = 0.2

Key = tuple[str, tuple[int, ...]]


class Pass(NamedTuple):
    """The record of one pass. The largest `change` fell on the term of `argument` in the series `name`.

    `resonant` is a nearly stationary argument, if its term in an element moved about as much or more.
    """

    change: float
    cutoff: float
    terms: int  # of the longest series
    name: str
    argument: Divisor
    resonant: Divisor | None


class Step:
    """What one pass changed, term by term, with the gain of small divisors taken out.

    Truncation fixes a slow term's forcing, not its amplitude, to within the cutoff. Its change is therefore
    weighed by rate / kappa, and in n0dz, which is integrated twice, by the rate again.
    """

    def __init__(self, old: Unknowns, new: Unknowns, rates: Mapping[str, float], kappa: float) -> None:
        self.terms: dict[Key, float] = {}
        stationary: dict[Key, float] = {}
        for name, before, after in zip(Unknowns._fields, old, new, strict=True):
            step = after - before
            rate = frequencies(step, rates)
            weight = np.minimum(rate / kappa, 1) * (np.minimum(rate, 1) if name == "n0dz" else 1)
            self.terms |= _largest_terms(name, step, np.where(is_periodic(step), weight, 1))
            if name != "n0dz":
                stationary |= _largest_terms(name, step, is_periodic(step) & (rate < RESONANT_RATE * kappa))
        self.change, name, argument = _leader(self.terms, rates)
        swing, _, slowest = _leader(stationary, rates)
        resonant = slowest if swing > self.change / 2 else None
        self.summary = Pass(self.change, new.n0dz.ring.cutoff, max(map(len, new)), name, argument, resonant)


def _largest_terms(name: str, series: ps.Series, weights: np.ndarray) -> dict[Key, float]:
    terms = series.arrays()
    weighed = terms.coefficients * weights
    largest = np.argsort(-np.abs(weighed), kind="stable")[: min(RECORDED_TERMS, np.count_nonzero(weighed))]
    return {(name, tuple(terms.multipliers[k].tolist())): float(weighed[k]) for k in largest}


def _leader(terms: Mapping[Key, float], rates: Mapping[str, float]) -> tuple[float, str, Divisor]:
    nothing = (("n0dz", (0,) * len(rates)), 0.0)
    (name, multipliers), size = max(terms.items(), key=lambda item: abs(item[1]), default=nothing)
    return abs(size), name, Divisor(multipliers, float(np.dot(multipliers, list(rates.values()))))


def has_converged(history: Sequence[Pass], cutoff: float) -> bool:
    return any(
        len(history) >= passes
        and all(
            each.cutoff == cutoff and each.change <= min(noise * cutoff, most) for each in history[-passes:]
        )
        for passes, noise, most in CONVERGED
    )


def is_hopeless(history: Sequence[Pass]) -> bool:
    changes = [each.change for each in history]
    stalled = len(changes) > PATIENCE and min(changes[-PATIENCE:]) > min(changes[:-PATIENCE]) / 2
    return stalled or not changes[-1] < RUNAWAY


def require_small(trial: Unknowns, rates: Mapping[str, float], kappa: float, history: Sequence[Pass]) -> None:
    """Stop before a pass whose expansions would be very long, and wrong."""
    for name, largest in LARGEST_SERIES.items():
        series = getattr(trial, name)
        if series.norm() > largest:
            _, _, argument = _leader(_largest_terms(name, series, np.ones(len(series))), rates)
            if any(argument.multipliers) and abs(argument.rate) < RESONANT_RATE * kappa:
                raise _resonance(argument, [each.change for each in history])
            raise diagnose(history, f"on pass {len(history)} {name} has grown to {series.norm():.2g}")


def diagnose(history: Sequence[Pass], symptom: str) -> MusenError:
    """A resonance if a nearly stationary argument led one of the last passes; otherwise plain divergence."""
    changes = [each.change for each in history]
    for each in history[-PATIENCE:]:
        if each.resonant is not None:
            return _resonance(each.resonant, changes)
    return DivergenceError(
        f"the iteration diverges: {symptom}. The perturbations are too large for a series about this mean "
        "ellipse, which does not prove the orbit unstable",
        changes,
    )


def _resonance(argument: Divisor, changes: Sequence[float]) -> ResonanceError:
    return ResonanceError(
        f"resonance: the argument {argument} is nearly stationary (its rate is {argument.rate:.2g} n0), "
        "and its term does not settle. A slightly different distance or inclination may avoid it",
        changes,
        argument.multipliers,
        argument.rate,
    )
