"""What we add to Musen's iteration, which diverges without it when some terms have small divisors.

A term of rate w in a force is divided by w in an element, and by w again in n0dz. So an error d in a slow
term of a force becomes d/w^2. Such a term is the small remainder of large products of fast terms, which
cancel only if the fast terms are right, and agree with the slow terms that are already in the solution.
Hence three measures:

1. A slow term is not integrated until it stands above the error of the terms that produce it
   (`Divisors.significant`).
2. A slow change of a phase is applied at once to every fast term that has the phase in its argument
   (`Phases`).
3. A term of d(n0dz)/dt that is too slow to be told from a constant is removed as the constant is, by a
   change of h0/h (`Divisors.unresolved`).
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

import poisson as ps
from theories.musen.arguments import advances, frequencies, is_periodic, largest, periodic, sizes
from theories.musen.equations import Elements, InPlane, Unknowns, with_levers

# In units of n'. The disturbing body's own anomaly stays on the fast side.
SLOW_RATE = 0.7
# In cutoffs: what the dropped terms can add up to in one term of a right-hand side.
TRUNCATION_NOISE = 30
# In units of kappa, the natural size of a secular rate. A smaller divisor magnifies noise further.
VERY_SLOW_RATE = 0.1
MOST_CAUTION = 100
# In radians of n0dz.
SAFE_SWING = 0.01
# Below this rate, in units of kappa, the second integration needs a forcing of so many cutoffs.
UNRESOLVED_RATE = 0.5
UNRESOLVED_NOISE = 300


@dataclass(frozen=True)
class Divisors:
    """The rates of the angles on one pass, and the two scales against which a rate counts as small."""

    rates: Mapping[str, float]
    n_prime: float
    kappa: float

    def is_fast(self, series: ps.Series) -> np.ndarray:
        return frequencies(series, self.rates) >= SLOW_RATE * min(self.n_prime, 1.0)

    def slow(self, series: ps.Series) -> ps.Series:
        return series.where(is_periodic(series) & ~self.is_fast(series))

    def significant(self, defect: ps.Series, lag: float | np.ndarray = 0.0) -> ps.Series:
        """The periodic terms of an equation's defect that are fit to be integrated.

        Every fast term is. A slow term must be larger than `lag`, the error of the terms that produce it,
        and than the noise of truncation: a smaller one may be all error. It is tried again on the next pass.
        """
        noise = np.maximum(lag, TRUNCATION_NOISE * defect.ring.cutoff) * self._caution(defect)
        return defect.where(is_periodic(defect) & (self.is_fast(defect) | (sizes(defect) > noise)))

    def significant_in_anomaly(self, defect: ps.Series, lag: float) -> ps.Series:
        """The same for n0dz. A term must be larger still if lag/rate, the error it would bring, is large."""
        is_risky = lag > SAFE_SWING * frequencies(defect, self.rates)
        return self.significant(defect, np.where(is_risky, MOST_CAUTION * lag, lag))

    def unresolved(self, anomaly_defect: ps.Series) -> ps.Series:
        """The terms so slow that the noise of the elements, divided once by their rate, explains them."""
        rate = frequencies(anomaly_defect, self.rates) / self.kappa
        noise = UNRESOLVED_NOISE * anomaly_defect.ring.cutoff * self._caution(anomaly_defect)
        is_noise = (rate < UNRESOLVED_RATE) & (sizes(anomaly_defect) * rate < noise)
        return anomaly_defect.where(is_periodic(anomaly_defect) & is_noise)

    def _caution(self, defect: ps.Series) -> np.ndarray:
        rate = frequencies(defect, self.rates) / self.kappa
        return np.maximum(VERY_SLOW_RATE / np.maximum(rate, VERY_SLOW_RATE / MOST_CAUTION), 1)

    def integral(self, series: ps.Series) -> ps.Series:
        return series.integrate_time(self.rates)


class Phases:
    """How a whole solution responds when one of its phases is shifted.

    A slow term in Psi, lambda2, lambda3 or n0dz is a slow swing of the pericentre, the node or the anomaly.
    The fast terms have those phases in their arguments, and must swing with them at once, not a pass later.
    Each response is the factor of y, alpha, eta or n0 in the equations of motion. It solves their
    variational equations, so adding it leaves the fast terms as right as they were.
    """

    def __init__(self, unknowns: Unknowns, place: InPlane) -> None:
        self._unknowns = unknowns
        self._place = place
        angles = [name for name in unknowns.n0dz.ring.angle_names if name != "g_prime"]
        self._slopes = {
            name: {angle: series.diff(angle) for angle in angles}
            for name, series in unknowns._asdict().items()
        }

    def turned(self, pericentre: ps.Series, alpha: ps.Series, eta: ps.Series) -> Unknowns:
        """The response of each unknown to swings of the three phases that y, alpha and eta advance.

        The anomaly gives back what the pericentre gains, which keeps the satellite's mean longitude.
        """
        x, barred = self._unknowns, self._place.barred
        shifts = advances(pericentre, alpha, eta) | {"g": -pericentre}
        direct = {
            "Delta": [],
            "Upsilon": [(-pericentre, x.Psi)],
            "Psi": [(pericentre, self._place.K)],
            "lambda1": [(-alpha, x.lambda2)],
            "lambda2": [(alpha, x.lambda1)],
            "lambda3": [(-eta, x.lambda4)],
            "lambda4": [(eta, x.lambda3)],
            "n0dz": [(pericentre, barred.radius_squared / barred.b - 1)],
        }

        def response(name: str) -> ps.Series:
            through_arguments = [(shifts[angle], slope) for angle, slope in self._slopes[name].items()]
            return ps.sum_of_products([*direct[name], *through_arguments])

        return Unknowns(*map(response, Unknowns._fields))

    def advanced(self, anomaly: ps.Series) -> Unknowns:
        """The response of each unknown to a swing of g, but for that swing itself in n0dz."""
        return Unknowns(*(anomaly * slopes["g"] for slopes in self._slopes.values()))


class Safeguards:
    """The three measures, on one pass.

    The paper cancels the constant terms of three defects by y, alpha and eta. Their slow terms are cancelled
    likewise, by slow variations of those motions. The integral of a variation is a swing of a phase, and
    `swings` is the response of each unknown to the three of them.
    """

    def __init__(self, trial: Unknowns, place: InPlane, defects: Elements, divisors: Divisors) -> None:
        kappa = divisors.kappa
        # The fast terms of the trial are wrong by about as much as this pass will change them.
        lag = kappa * max(largest(divisors.integral(each.where(divisors.is_fast(each)))) for each in defects)
        self._divisors = divisors
        self._defects = Elements(*(divisors.significant(defect, lag) for defect in defects))
        self._phases = Phases(trial, place)
        variations = [
            divisors.slow(defect) * (1 / lever) for defect, lever in with_levers(self._defects, trial, place)
        ]
        # The part of each defect, over kappa, that the variations cancel.
        self._cancelled = self._phases.turned(*variations)
        self.swings = self._phases.turned(*(kappa * divisors.integral(each) for each in variations))

    def trusted_defects(self) -> Elements:
        """What the swings leave of the elements' defects, without the terms that may be all error."""
        left = (defect - getattr(self._cancelled, name) for name, defect in self._defects._asdict().items())
        return Elements(*map(self._divisors.significant, left))

    def less_swings(self, anomaly_defect: ps.Series) -> ps.Series:
        """What the swings leave of the defect of n0dz."""
        return anomaly_defect - self._divisors.kappa * self._cancelled.n0dz

    def as_if_constant(self, anomaly_defect: ps.Series) -> ps.Series:
        """The terms that are to be removed as the constant is."""
        return self._divisors.unresolved(anomaly_defect)

    def trusted_in_anomaly(self, anomaly_defect: ps.Series, changes: Elements) -> ps.Series:
        """The defect of n0dz, without the slow terms that are smaller than this pass's changes."""
        wholes = (change + getattr(self.swings, name) for name, change in changes._asdict().items())
        lag = max(largest(periodic(whole)) for whole in wholes)
        return self._divisors.significant_in_anomaly(anomaly_defect, lag)

    def swings_with_anomaly(self, anomaly_change: ps.Series) -> Unknowns:
        """The response of each unknown to the slow terms in the change of n0dz."""
        return self._phases.advanced(self._divisors.slow(anomaly_change))
