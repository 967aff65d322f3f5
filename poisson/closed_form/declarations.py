"""Declarations under which `average`, `integrate` and `evaluate` know how f depends on l."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

import poisson as ps
from poisson.closed_form import anomaly, position, radius
from poisson.declared import values
from poisson.declared.declarations import Declarations
from poisson.declared.dependencies import present
from poisson.errors import PoissonError
from poisson.fields import field_of

if TYPE_CHECKING:
    from poisson import Ring, Series

VARIABLES = ("mu", "L", "G", "H", "e", "eta", "beta", "s", "theta", "r", "phi")
ANGLES = ("l", "g", "h", "f")
_ANOMALOUS = {"f", "r", "phi"}


class KeplerianDeclarations(Declarations):
    kind: ClassVar[str] = "delaunay"
    further_arguments: ClassVar[Mapping[str, set[str]]] = {"r": {"f"}}
    signed: ClassVar[tuple[str, ...]] = ("theta",)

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

    def diff(self, series: Series, name: str) -> Series:
        if name == "f" and _is_beyond_f(series):
            return super().diff(series, "l") / _df_by_dl(series.ring)
        return super().diff(series, name)

    def average(self, series: Series, names: Sequence[str]) -> Series:
        if "f" in names and "l" not in names and _is_beyond_f(series):
            series, names = series * _df_by_dl(series.ring), ["l", *names]
        if "l" in names and _has_anomaly(series):
            _, implicit = self._separated(series)
            series = anomaly.mean(implicit)
        return super().average(series, names)

    def integrate(self, series: Series, name: str) -> Series:
        if name == "f" and _is_beyond_f(series):
            if self.average(series, ["f"]):
                raise PoissonError(
                    "integrating over f would give a secular term; subtract series.average(f) first"
                )
            series, name = series * _df_by_dl(series.ring), "l"
        if name != "l" or not _has_anomaly(series):
            return super().integrate(series, name)
        explicit, implicit = self._separated(series)
        return super().integrate(explicit, name) + anomaly.integral(implicit)

    def carried(self, series: Series, given: Mapping[str, Any], target: Ring) -> tuple[dict[str, Any], Ring]:
        moves_only_f = given.keys() & {"r", *self.dependencies.arguments["r"]} - {"l"} == {"f"}
        if moves_only_f and "r" in present(series):
            cosine = ps.cos(series.ring["f"]).subs({"f": given["f"]}, into=target)
            if isinstance(target.declarations, KeplerianDeclarations):
                if (value := radius.where_cosine_is(cosine)) is not None:
                    given = {**given, "r": value}
            elif not present(cosine):
                for known in (1, 0, -1):
                    if cosine == known:
                        given = {**given, "r": target(radius.where_cosine_is(series.ring(known)))}
            elif "r" in target.variable_names:
                # In a ring that knows nothing of r, this only renames the anomaly.
                given = {**given, "r": target["r"]}
        return super().carried(series, given, target)

    @np.errstate(under="ignore")
    def complete(
        self,
        ring: Ring,
        given: Mapping[str, Any],
        needed: Collection[str] | None = None,
        precision: int | None = None,
    ) -> Mapping[str, Any]:
        known = values.as_arrays(ring, given, precision)
        if "e" in known:
            e = known["e"]
            if values.is_real(e) and (np.any(e < 0) or np.any(e >= 1)):
                raise PoissonError("the eccentricity e must lie in 0 <= e < 1")
            eta = values.root((1 - e) * (1 + e), 2)
            known.setdefault("eta", eta)
        known = values.complete(ring, self.relations, known)
        if precision is not None:
            # A nearly parabolic orbit is the one whose eta holds digits that e has lost.
            if "e" in given and np.all(abs(eta) > 1e-3):
                known["eta"] = eta
            known = values.renewed(self.relations, known)
        wanted = position.NAMES if needed is None else position.NAMES.intersection(needed)
        return position.complete(known, wanted, is_renewed=precision is not None) if wanted else known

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


def _has_anomaly(series: Series) -> bool:
    return bool(present(series) & _ANOMALOUS)


def _is_beyond_f(series: Series) -> bool:
    """Whether the series varies with f through more than its sines and cosines."""
    return bool(present(series) & {"r", "phi", "l"})


def _df_by_dl(ring: Ring) -> Series:
    return radius.kappa(ring) ** 2 / ring["eta"] ** 3
