"""The derived first approximation, put into the paper's symbols."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import sympy

from theories.popovic.derivation import ANOMALY, motion, printed_form

if TYPE_CHECKING:
    from poisson import Series

mu, zeta0, n, w, w0, Z = sympy.symbols("mu zeta0 n w w0 Z")


class FirstOrder(NamedTuple):
    """A coefficient of eps: a dimensional factor times a series, in which Z1 is kappa2 Z."""

    factor: Any
    series: Series

    @property
    def expression(self) -> Any:
        """With w for x, which changes a primitive by a constant only."""
        meaning = {"kappa2": 1, "Z1": Z, "x": w}
        renamed = {sympy.Symbol(name): sympy.S(value) for name, value in meaning.items()}
        groups = [
            _as_fraction(size.to_sympy().xreplace(renamed)) * wave.to_sympy() / sympy.sin(w) ** power
            for power, over_sine in self.series.collect("csc_w").items()
            for wave, size in over_sine.harmonics()
        ]
        return self.factor * sympy.Add(*groups)


def _as_fraction(expression: Any) -> Any:
    """With only a monomial taken out, so that 1 - m0^2 is not split into two factors."""
    above, below = sympy.fraction(sympy.cancel(expression))
    return sympy.factor_terms(above) / below


def first_approximation() -> dict[str, FirstOrder]:
    """Each quantity by its name in formulas.csv. A primitive is taken between w0 and w."""
    first = printed_form(1)
    ring, z = first.ring, first.series["z"]
    rates = motion(z, first.series["eta"])
    cos_i0 = sympy.Symbol("C") / sympy.sqrt(zeta0)
    kappa2 = mu / zeta0**2  # over eps
    time_unit = (zeta0 / mu) ** 2 / sympy.sqrt(zeta0)
    turning = rates.psi_rate - 1
    return {
        "zeta1_primitive": FirstOrder(zeta0 * kappa2, z - ring["Z1"]),
        "zeta1_plus_U1": FirstOrder(zeta0 * kappa2, z + rates.potential[0]),
        "J_primitive": FirstOrder(-n * time_unit * kappa2, first.series["tau"] - ring["T1"]),
        "J1_first_integrand": FirstOrder(kappa2, ANOMALY.reduce(turning)),
        "J1_first_primitive": FirstOrder(kappa2, ANOMALY.integrate(turning)),
        "J1_second_primitive": FirstOrder(kappa2, ANOMALY.integrate(rates.eta_rate - rates.psi_rate)),
        "node_primitive": FirstOrder(cos_i0 * kappa2, first.series["node"] - ring["N1"]),
    }


def constant_of_zeta(first: dict[str, FirstOrder]) -> Any:
    """Z, which makes zeta1 vanish at w0."""
    return -FirstOrder(1, first["zeta1_primitive"].series).expression.xreplace({w: w0})
