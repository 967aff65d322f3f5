"""The values of l, f, phi and r at a point of the orbit, in doubles or in mpmath numbers."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from poisson.declared.values import AGREEMENT, is_precise, is_real, root
from poisson.errors import PoissonError

NAMES = frozenset({"l", "f", "phi", "r"})
_ROUNDING = 32 * np.finfo(float).eps
_MOST_STEPS = 200


def complete(given: Mapping[str, Any], needed: Collection[str], is_renewed: bool) -> dict[str, Any]:
    """The values, with all that follow from e and one anomaly. `is_renewed` replaces those given, too."""
    known = dict(given)
    anomalies = known.keys() & {"l", "f"}
    if anomalies and "e" in known and all(is_real(known[name]) for name in ("e", *anomalies)):
        e = known["e"]
        if len(anomalies) == 2 and (stale := _stale_anomaly(known)):
            known = {name: value for name, value in known.items() if name not in (stale, "phi", "r")}
        if "f" not in known or (is_renewed and "l" in known):
            known["f"] = _true_anomaly(known["l"], e)
        if "phi" in needed or "l" not in known:
            centre = _centre(known["f"], e)
            _settle(known, "phi", centre, 1 + _slope(known["f"], e), needed, is_renewed)
            known.setdefault("l", known["f"] - centre)
    elif len(anomalies) == 2:
        known.setdefault("phi", known["f"] - known["l"])
    if "r" in needed and known.keys() >= {"G", "mu", "e", "f"} and np.all(known["mu"]):
        kappa = 1 + known["e"] * _call("cos", known["f"])
        radius = known["G"] ** 2 / (known["mu"] * kappa)
        _settle(known, "r", radius, abs(radius / kappa), needed, is_renewed)
    return known


def _settle(
    known: dict[str, Any], name: str, value: Any, scale: Any, needed: Collection[str], is_renewed: bool
) -> None:
    if name in known and name in needed and np.any(abs(known[name] - value) > AGREEMENT * scale):
        raise PoissonError(f"the value of {name} contradicts the others; leave it out, and it is computed")
    if is_renewed or name not in known:
        known[name] = value


def _stale_anomaly(known: Mapping[str, Any]) -> str | None:
    """If l or f was overridden in a full set of values, the other: it is the one that phi still fits."""
    e, l, f = known["e"], known["l"], known["f"]
    miss = abs(_call("sin", (f - _centre(f, e) - l) / 2)) * 2 / (1 + _slope(f, e))
    if np.all(miss <= _ROUNDING * (1 + abs(f))):
        return None
    if "phi" in known:
        fitting = [
            name
            for name, true in (("f", f), ("l", _true_anomaly(l, e)))
            if np.all(
                abs(known["phi"] - _centre(true, e))
                <= _ROUNDING * e * (1 + abs(true)) * (1 + _slope(true, e))
            )
        ]
        if len(fitting) == 1:
            return fitting[0]
    if np.any(miss > AGREEMENT * (1 + abs(f))):
        raise PoissonError("the values of e, l and f contradict Kepler's equation; give only one anomaly")
    return None


def _centre(f: Any, e: Any) -> Any:
    """f - l as (f - E) + e sin E, which keeps its digits at a small e."""
    eta, sine, cosine = _eta(e), e * _call("sin", f), e * _call("cos", f)
    return 2 * _call("atan", sine / (1 + eta + cosine)) + eta * sine / (1 + cosine)


def _slope(f: Any, e: Any) -> Any:
    """dl/df."""
    return _eta(e) ** 3 / (1 + e * _call("cos", f)) ** 2


def _eta(e: Any) -> Any:
    return root((1 - e) * (1 + e), 2)


def _true_anomaly(l: Any, e: Any) -> Any:
    from poisson.orbits import true_from_mean

    return np.frompyfunc(_precise_true_anomaly, 2, 1)(l, e) if is_precise(e) else true_from_mean(l, e)


def _precise_true_anomaly(l: Any, e: Any) -> Any:
    """Newton's method, from the solution in doubles."""
    from poisson.orbits import eccentric_from_mean

    context = e.context
    revolutions = 2 * context.pi * context.nint(l / (2 * context.pi))
    mean = l - revolutions
    anomaly = context.mpf(float(eccentric_from_mean(float(mean), min(float(e), 1 - 2**-53))))
    for _ in range(_MOST_STEPS):
        cosine, sine = context.cos_sin(anomaly)
        residual = anomaly - e * sine - mean
        if abs(residual) <= 4 * context.eps * abs(anomaly):
            break
        anomaly -= residual / (1 - e * cosine)
    return revolutions + anomaly + 2 * context.atan(e * sine / (1 + _eta(e) - e * cosine))


def _call(function: str, value: Any) -> Any:
    if is_precise(value):
        return np.frompyfunc(lambda number: getattr(number.context, function)(number), 1, 1)(value)
    return getattr(np, "arctan" if function == "atan" else function)(value)
