"""The paper's example: the semi-major axis of Intelsat 3F3 (Fisher, Eqs. 29-32)."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from poisson.orbits import Elements, Planet
from poisson.tabulation import Column, Run, Table
from theories.fisher_lunisolar.bodies import MOON
from theories.fisher_lunisolar.derivation import develop

# The paper gives e and i. Its observations are lost, so the three angles are a free choice.
INTELSAT = Elements(a=42164.0, e=0.005, i=math.radians(0.34), node=0.4, perigee=0.5, mean_anomaly=1.0)
SMALLEST_KM = 0.001


class AxisTerm(NamedTuple):
    """`km` times cos(2l + 2g + nu h + q' lambda' + k l' + p N)."""

    nu: int
    q_prime: int
    k: int
    p: int
    Q: float
    km: float


def strength() -> float:
    """The factor 2 n'^2 m' of Eq. 32, in units that make the Earth's radius and its GM 1."""
    earth = Planet()
    return 2 * MOON.mu / earth.mu * (earth.radius / MOON.a) ** 3


def axis_terms() -> list[AxisTerm]:
    """Eq. 31 for a circular orbit, where only q = 2 is periodic. The largest term is first."""
    development = develop(MOON.obliquity, MOON.inclination, MOON.eccentricity, truncation="fisher")
    scale = strength() * INTELSAT.a * (INTELSAT.a / Planet().radius) ** 3
    sin_i, cos_i = math.sin(INTELSAT.i), math.cos(INTELSAT.i)
    factors = {term.nu: scale * term.satellite.at(sin_i, cos_i) for term in development.terms if term.q == 2}
    terms = [
        AxisTerm(row.nu, row.q_prime, row.k, row.p, row.value, factors[row.nu] * row.value)
        for row in development.coefficients
        if row.q == 2
    ]
    # Equal terms are ordered by their indices, whatever their last digits.
    return sorted(terms, key=lambda term: (-round(abs(term.km), 9), term[:4]))


def equation_32(mean: Elements, times: Any) -> Any:
    """The change of a in km from the two largest terms."""
    angles = MOON.fisher_angles(times)
    return sum(
        term.km
        * np.cos(
            2 * (mean.mean_anomaly + mean.perigee)
            + term.nu * mean.node
            + term.q_prime * angles["lam"]
            + term.k * angles["lp"]
            + term.p * angles["N"]
        )
        for term in axis_terms()[:2]
    )


def intelsat_table(run: Run) -> Table:
    columns = (
        Column("nu", latex=r"\nu"),
        Column("q_prime", latex="q'"),
        Column("k", latex="k"),
        Column("p", latex="p"),
        Column("Q", latex="Q", float_format=".6f"),
        Column("km", float_format=".4f"),
    )
    note = (
        "The change of a is the sum of km cos(2l + 2g + νh + q′λ′ + kl′ + pN), for a = 42164 km "
        "and i = 0.34 degrees. Terms in e or below a metre are left out. The first two rows are Eq. 32."
    )
    return Table(
        columns, [term for term in run.shared(axis_terms) if abs(term.km) >= SMALLEST_KM], notes=note
    )
