"""The paper's claim: with its changes of constants and arguments, the two theories are the same."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import poisson as ps
from theories.brouwer.paper.derivation import Solution, zonal
from theories.fisher_1963.derivation import Theory
from theories.fisher_1963.symbols import DEGREES, through
from theories.fisher_1963.time_element import anomaly_partials, time_element


class Offsets(NamedTuple):
    """Brouwer's constants less Hansen's: G'' - mu/h0, e'' - e0 and cos I'' - cos i0."""

    G: ps.Series
    e: ps.Series
    cos_i: ps.Series


class Sides(NamedTuple):
    """One quantity by each theory, in Hansen's constants and arguments."""

    hansen: ps.Series
    brouwer: ps.Series

    @property
    def difference(self) -> ps.Series:
        return self.hansen - self.brouwer


@dataclass(frozen=True, eq=False)
class Correspondence:
    """Hansen's theory beside Brouwer's, whose solutions are given by the degree of the harmonic."""

    theory: Theory
    solutions: Mapping[int, Solution]

    @classmethod
    def of(cls, theory: Theory) -> Correspondence:
        """The correspondence for this derivation of Hansen's theory. Brouwer's solutions are derived for
        it.
        """
        return cls(theory, {degree: zonal(degree) for degree in DEGREES})

    @cached_property
    def offsets(self) -> Offsets:
        """Table 1: each theory's elements must have the same mean over the true anomaly and the perigee."""
        sides = zip(self._hansen_shape, map(self.periodic, ("G", "e", "theta")), strict=True)
        return Offsets(*((hansen - brouwer).average() for hansen, brouwer in sides))

    @cached_property
    def mean_motion(self) -> ps.Series:
        """(n0)_H, of the auxiliary ellipse."""
        ring = self.theory.ring
        return (ring["h0"] * ring["b"]) ** 3 / ring["mu"]

    def renamed(self, series: ps.Series) -> ps.Series:
        """A series of Brouwer's in Hansen's symbols, with no change of constants or arguments."""
        ring = self.theory.ring
        p0 = ring["mu"] / ring["h0"] ** 2
        same = {"mu": "mu", "e": "e0", "eta": "b", "beta": "beta", "s": "s", "theta": "C", "D": "D"}
        values: dict[str, ps.Series | ps.Angle] = {theirs: ring[ours] for theirs, ours in same.items()}
        values |= {f"J{n}": ring[f"epsilon{n}"] * p0**n for n in DEGREES}
        values |= {"L": ring["mu"] / (ring["h0"] * ring["b"]), "R": ring.one, "phi": ring["centre"]}
        values |= {"f": ring["xi"], "g": ring["eta"] - ring["xi"]}
        names = series.ring.variable_names + series.ring.angle_names
        return series.subs({name: values[name] for name in names if name in values}, into=ring)

    def periodic(self, element: str) -> ps.Series:
        """Brouwer's short- and long-period terms together: the theories divide them differently."""
        parts = [self.solutions[2].short_period(element)]
        parts += [solution.long_period(element) for solution in self.solutions.values()]
        return through(ps.total(map(self.renamed, parts)), 1)

    def rate(self, angle: str, offsets: Offsets) -> ps.Series:
        """Brouwer's rate of l, g or h in Hansen's constants, by Taylor's theorem."""
        rates = [solution.rate(angle) for solution in self.solutions.values()]
        shifts = [self.renamed(rates[0].diff(name)) * shift for name, shift in self._momenta(offsets).items()]
        # Offsets of the second order would enter the rate of l, which starts at order 0.
        return through(ps.total([*map(self.renamed, rates), *shifts]), 1 if angle == "l" else 2)

    def sides(self, offsets: Offsets | None = None) -> dict[str, Sides]:
        """The elements less their secular parts, at first order, and the rates of those parts."""
        offsets = self.offsets if offsets is None else offsets
        return self._elements(offsets) | self._rates(offsets)

    def _elements(self, offsets: Offsets) -> dict[str, Sides]:
        ring, change, (c, g, node) = self.theory.ring, self.theory.perturbations, self.theory.rates
        G, e, cos_i = self._hansen_shape
        phi = change.Y / ring["e0"]
        by_l, by_e = anomaly_partials(ring)
        # Eqs. 4 and 26: v runs ahead of n0 t by the equation of the centre.
        perigee = (g - c).part(1) * ring["centre"] + phi + change.A
        # Eqs. 19-24, multiplied by df/dl.
        anomaly = time_element(self.theory) / ring["b"] ** 3 - phi - by_e * e
        return {
            "G": Sides(G, offsets.G + self.periodic("G")),
            "e": Sides(e, offsets.e + self.periodic("e")),
            "cos_i": Sides(cos_i, offsets.cos_i + self.periodic("theta")),
            "perigee": Sides(perigee, self.periodic("g")),
            "node": Sides(node.part(1) * ring["centre"] + change.B, self.periodic("h")),
            "mean_anomaly": Sides(anomaly, by_l * self.periodic("l")),
        }

    def _rates(self, offsets: Offsets) -> dict[str, Sides]:
        n0, (c, g, node) = self.mean_motion, self.theory.rates
        return {
            "mean_anomaly_rate": Sides(through(n0 * c, 1), self.rate("l", offsets)),
            "perigee_rate": Sides(n0 * (g - c), self.rate("g", offsets)),
            "node_rate": Sides(n0 * node, self.rate("h", offsets)),
            "rate_at_given_energy": Sides(
                through(c / self.theory.time_rate, 2), self._rate_at_given_energy()
            ),
        }

    def _rate_at_given_energy(self) -> ps.Series:
        """The rate of l over the energy's mean motion. It has no first order, so no offset enters."""
        mu = self.theory.ring["mu"]
        solutions = self.solutions.values()
        rate = ps.total(self.renamed(solution.rate("l")) for solution in solutions)
        minus_energy = ps.total(self.renamed(solution.secular) for solution in solutions)
        return through(rate * mu * (2 * minus_energy) ** Fraction(-3, 2), 2)

    @cached_property
    def _hansen_shape(self) -> tuple[ps.Series, ps.Series, ps.Series]:
        """Eq. 5 at first order: the perturbations of G, e and cos i."""
        ring, change = self.theory.ring, self.theory.perturbations
        return -ring["mu"] / ring["h0"] * change.x, change.X, ring["C"] * change.x

    def _momenta(self, offsets: Offsets) -> dict[str, ps.Series]:
        ring = self.theory.ring
        G, b = ring["mu"] / ring["h0"], ring["b"]
        return {
            "L": offsets.G / b + G * ring["e0"] * offsets.e / b**3,
            "G": offsets.G,
            "H": ring["C"] * offsets.G + G * offsets.cos_i,
        }
