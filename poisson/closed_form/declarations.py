"""Declarations under which `average`, `integrate` and `evaluate` know how f depends on l."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from poisson.closed_form import anomaly, radius
from poisson.declared import values
from poisson.declared.declarations import Declarations, present
from poisson.errors import PoissonError
from poisson.fields import field_of

if TYPE_CHECKING:
    from poisson import Ring, Series

VARIABLES = ("mu", "L", "G", "H", "e", "eta", "beta", "s", "theta", "r", "phi")
ANGLES = ("l", "g", "h", "f")
_ANOMALOUS = {"f", "r", "phi"}


class KeplerianDeclarations(Declarations):
    kind: ClassVar[str] = "delaunay"

    def moved(self, ring: Ring) -> Self:
        if not {*VARIABLES} <= {*ring.variable_names} or not {*ANGLES} <= {*ring.angle_names}:
            raise PoissonError(
                f"a Delaunay ring must keep {' '.join(VARIABLES + ANGLES)}; start from ring.free"
            )
        if not field_of(ring).is_exact:
            raise PoissonError(
                "closed forms cancel exactly, so a Delaunay ring cannot be of floats "
                f"(field={ring.field!r}); use ring.free"
            )
        limited = {name for names in ring.limits for name in names.split()}
        if any(name in limited or ring.weights[name] for name in VARIABLES):
            raise PoissonError(
                "closed forms cannot be truncated in a Keplerian quantity; these have weight 0"
            )
        if any(_ANOMALOUS & {each.name, *each.value.variables} for each in self.relations):
            raise PoissonError("a relation or a divisor cannot hold r or phi, which depend on the anomaly")
        return super().moved(ring)

    def reduce(self, series: Series) -> Series:
        return radius.reduce(super().reduce(series))

    def power(self, series: Series, exponent: Fraction | float) -> Series | None:
        found = radius.power(series, exponent)
        return super().power(series, exponent) if found is None else found

    def average(self, series: Series, names: Sequence[str]) -> Series:
        if "l" in names and present(series) & _ANOMALOUS:
            _, implicit = self._separated(series)
            series = anomaly.mean(implicit)
        return super().average(series, names)

    def integrate(self, series: Series, name: str) -> Series:
        if name != "l" or not present(series) & _ANOMALOUS:
            return super().integrate(series, name)
        explicit, implicit = self._separated(series)
        return super().integrate(explicit, name) + anomaly.integral(implicit)

    def complete(self, ring: Ring, given: Mapping[str, Any]) -> Mapping[str, Any]:
        known = values.as_arrays(ring, given)
        if "e" in known:
            e = known["e"]
            if values.is_real(e) and (np.any(e < 0) or np.any(e >= 1)):
                raise PoissonError("the eccentricity e must lie in 0 <= e < 1")
            known.setdefault("eta", values.root((1 - e) * (1 + e), 2))
        known = values.complete(ring, self.relations, known)
        known = _anomalies(known) | known
        if known.keys() >= {"G", "mu", "e", "f"} and "r" not in known and np.all(known["mu"]):
            kappa = radius.kappa(ring.free).evaluate(e=known["e"], f=known["f"])
            known["r"] = known["G"] ** 2 / (known["mu"] * kappa)
        return known

    def _separated(self, series: Series) -> tuple[Series, Series]:
        """The terms with l in their argument, and the rest."""
        if others := present(series).intersection(self.dependencies.dependents("l")) - _ANOMALOUS:
            raise anomaly.NoClosedFormError(f"no closed form over l is known for {', '.join(sorted(others))}")
        has_l = series.key_arrays()[1][:, series.ring.angle_names.index("l")] != 0
        if present(series.where(has_l)) & _ANOMALOUS:
            raise anomaly.NoClosedFormError(
                "a term with l beside f, r or phi has no mean or integral over l in closed form"
            )
        return series.where(has_l), series.where(~has_l)


def _anomalies(known: Mapping[str, Any]) -> dict[str, Any]:
    """f, l and phi from one anomaly and e. Kepler's equation is solved for real doubles only."""
    from poisson.orbits import mean_from_true, true_from_mean

    given = known.keys() & {"e", "f", "l"}
    if given >= {"f", "l"}:
        return {"phi": known["f"] - known["l"]}
    if len(given) < 2 or values.is_precise(known["e"]) or not all(values.is_real(known[x]) for x in given):
        return {}
    f = known["f"] if "f" in given else true_from_mean(known["l"], known["e"])
    l = known["l"] if "l" in given else mean_from_true(f, known["e"])
    return {"l": l, "f": f, "phi": f - l}
