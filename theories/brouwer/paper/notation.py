"""The paper's abbreviations, for writing derived series and for reading printed ones."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import poisson as ps
from poisson.closed_form import Delaunay
from poisson.declared import factored
from poisson.tabulation import Formula
from theories.brouwer.paper.derivation import COEFFICIENTS

SYMBOLS = {"rho": "(a/r)", "phi": "(f - l)", "gammaH": r"\gamma_H", "thetaH": r"\theta_H"}
_IN_MOMENTA = {"e**2": "1 - eta**2", "s**2": "1 - theta**2", "theta": "H/(L*eta)", "eta": "G/L"}


@dataclass(frozen=True)
class Notation:
    """`ring` adds the abbreviations and rho = a/r to the orbit's. `small` gives each coefficient in them."""

    orbit: Delaunay
    ring: ps.Ring
    small: Mapping[str, str]

    @classmethod
    def of_paper(cls, orbit: Delaunay) -> Notation:
        """gamma_n is a coefficient over a**n, and gamma_n' over p**n: section 9."""
        definitions = {"a": "L**2/mu", "n0": "mu**2/L**3"}
        for degree, name in COEFFICIENTS.items():
            definitions[f"gamma{degree}"] = f"{name}*(mu/L**2)**{degree}"
            definitions[f"gamma{degree}p"] = f"{name}*(mu/G**2)**{degree}"
        small = {name: f"gamma{n}p*(L**2*eta**2/mu)**{n}" for n, name in COEFFICIENTS.items()}
        return cls(orbit, _extended(orbit.ring, definitions), small)

    @classmethod
    def of_zonal(cls, orbit: Delaunay, degree: int) -> Notation:
        """epsilon_n is Jn (R/p)**n."""
        definitions = {f"epsilon{n}": f"J{n}*(R*mu/G**2)**{n}" for n in (2, degree)}
        small = {f"J{n}": f"epsilon{n}*(L**2*eta**2/(R*mu))**{n}" for n in (2, degree)}
        return cls(orbit, _extended(orbit.ring, definitions), small)

    def read(self, text: str) -> ps.Series:
        """A printed formula as a series of the orbit's ring."""
        series = self.ring(text.replace("f-l", "phi"))
        return self.orbit.ring(series.subs({"rho": self.ring(self.orbit.a_over_r)}))

    def write(self, series: ps.Series) -> Formula:
        """In the abbreviations."""
        return self._formula(series, self.small)

    def write_generator(self, series: ps.Series) -> Formula:
        """In the abbreviations, as a multiple of G."""
        return self._formula(series, {**self.small, "L": "G/eta"})

    def write_in_momenta(self, series: ps.Series) -> Formula:
        """In L, G and H, as in the first sections: by powers of L/G, and each bracket led by 1."""
        return self._formula(series, _IN_MOMENTA, by="eta", lead_with_one=True)

    def _formula(self, series: ps.Series, written: Mapping[str, str], **rules: Any) -> Formula:
        power, factor, constant = self.orbit.radial_parts(series)
        if power > 1:
            series = self.ring["rho"] ** power * self.ring(factor) + self.ring(constant)
        return in_factors(self.ring(series), written, **rules)


def in_factors(series: ps.Series, written: Mapping[str, str] | None = None, **rules: Any) -> Formula:
    """`rules` are those of `factored`."""
    symbols = {name: symbol for name, symbol in SYMBOLS.items() if name in series.ring.variable_names}
    result = factored(series, written=written, symbols=symbols, **rules)
    return Formula(result.text, result.latex)


def _extended(ring: ps.Ring, definitions: Mapping[str, str]) -> ps.Ring:
    return ring.replace(variables=[*definitions, *ring.variable_names, "rho"]).declare(relations=definitions)
