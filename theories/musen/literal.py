"""The five input series and the first pass, exact and literal, from the equations of the float iteration."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

import poisson as ps
from poisson.support import whole_number
from theories.musen.arguments import ANGLES, angle_rates
from theories.musen.definitions import HIGHEST_LITERAL_ORDER
from theories.musen.ellipse import Ellipse, Perturber, input_series
from theories.musen.equations import Problem, Unknowns, disturbing_forces, in_plane
from theories.musen.orbit import Orbit

Multipliers = tuple[int, ...]

# With g last, the sign of an argument is fixed by its other angles, and a product with a function of g
# leaves them as they are. Within one term a divisor is then told by its multiple of g alone, so a few
# symbols serve all the arguments.
_G_LAST = (*ANGLES[1:], "g")


class LiteralTerm(NamedTuple):
    """numerator * kind(argument) / (the rates of `divisors`). Multipliers are of g, g', omega and omega'."""

    multipliers: Multipliers
    kind: str
    numerator: ps.Series
    divisors: tuple[Multipliers, ...]


@dataclass(frozen=True)
class LiteralPass:
    """Each quantity's terms, in e0, e_prime, ratio, kappa, sin_half and cos_half (of I0/2), and each q_n."""

    order: int
    max_degree: int
    terms: Mapping[str, tuple[LiteralTerm, ...]]

    def numerical(self, orbit: Orbit) -> dict[str, ps.Series]:
        """Float series for one orbit. The divisors take the y, alpha and eta of this same pass."""
        half = math.radians(orbit.I0) / 2
        factors = orbit.replace(max_degree=self.max_degree).mass_factors
        values = {name: getattr(orbit, name) for name in ("e0", "e_prime", "ratio", "kappa")}
        values |= {"sin_half": math.sin(half), "cos_half": math.cos(half)} | {
            f"q{n}": factors[n] for n in factors if n > 2
        }
        y, alpha, eta = (
            sum(term.numerator.evaluate(**values) for term in self.terms[name])
            for name in ("y", "alpha", "eta")
        )
        rates = [angle_rates(orbit, y, alpha, eta)[name] for name in ANGLES]

        numerator = cache(lambda series: series.evaluate(**values))

        def size(term: LiteralTerm) -> float:
            return float(numerator(term.numerator) / math.prod(np.dot(k, rates) for k in term.divisors))

        ring = ps.Ring(angles=ANGLES, field="float")
        return {
            name: ring.from_terms((size(term), (), term.multipliers, term.kind) for term in terms)
            for name, terms in self.terms.items()
        }


def first_pass(order: int = 2, max_degree: int = 3) -> LiteralPass:
    """The input series and the perturbations of first order in kappa, from the rotating ellipse.

    They are right through the degree `order` in e0, e' and a0/a' together, and complete in the inclination.
    """
    for name, value, least in (("order", order, 0), ("max_degree", max_degree, 2)):
        whole_number(name, value, least, capacity=HIGHEST_LITERAL_ORDER + least)
    factors = [f"q{n}" for n in range(3, max_degree + 1)]
    plain = ["sin_half", "cos_half", *factors]
    # One degree is lost where y is found by dividing by e0.
    ring = ps.Ring(
        ["e0", "e_prime", "ratio", *plain], _G_LAST, order=order + 1, weights=dict.fromkeys(plain, 0)
    )
    ellipse, perturber = Ellipse.expand(ring["e0"], ring["g"]), Perturber.expand(ring["e_prime"], ring)
    mass_factors = dict(enumerate([1, *(ring[name] for name in factors)], 2))
    perturbations = _first_order(Problem(ellipse, perturber, ring["ratio"], mass_factors), order)

    shown = ps.Ring(["kappa", *ring.variable_names]).declare(relations={"cos_half**2": "1 - sin_half**2"})
    # Many terms share a numerator, and its reduction by cos^2 = 1 - sin^2 is the costly part.
    reduced = cache(lambda monomials: shown(shown.free.from_terms(monomials)))
    count = len(ring.variable_names)
    terms = {
        name: tuple(_literal_terms(series.truncate(order), count, 0, reduced))
        for name, series in input_series(ellipse, perturber)._asdict().items()
    }
    terms |= {name: tuple(_literal_terms(x, count, 1, reduced)) for name, x in perturbations.items()}
    for name, mean in (("lambda1", "sin_half"), ("lambda4", "cos_half")):
        terms[name] = (LiteralTerm((0, 0, 0, 0), "cos", shown[mean], ()), *terms[name])
    return LiteralPass(order, max_degree, terms)


def _first_order(problem: Problem, order: int) -> dict[str, ps.Series]:
    """The factor of kappa in each quantity, with a symbol for each divisor."""
    ellipse, ring = problem.ellipse, problem.ellipse.x.ring
    start = Unknowns.rotating_ellipse(ring, ring["sin_half"], ring["cos_half"])
    place = in_plane(ellipse, start)
    on_ellipse = disturbing_forces(problem, start, place)
    y = on_ellipse.Psi.average() / place.K
    alpha, eta = (
        on_ellipse.lambda2.average() / ring["sin_half"],
        -on_ellipse.lambda3.average() / ring["cos_half"],
    )

    reach = 2 * order + max(problem.mass_factors) + 2
    symbols = {i: f"D{i + reach}" for i in range(-reach, reach + 1)}
    ring = ring.replace(
        variables=[*ring.variable_names, *symbols.values()],
        weights=ring.weights | dict.fromkeys(symbols.values(), 0),
        order=order,
    )
    e, b, x0, y0, radius_squared, y, alpha, eta, *forces = (
        ring(each.truncate(order))
        for each in (
            ellipse.e,
            ellipse.b,
            ellipse.x,
            ellipse.y,
            ellipse.radius_squared,
            y,
            alpha,
            eta,
            *on_ellipse,
        )
    )
    # With these y, alpha and eta, Musen (21), (38) and (39) lose their constant terms and nothing else.
    delta, upsilon, psi, *lambdas = (_integral(force - force.average(), symbols) for force in forces)

    # Musen (73), and the constants that follow it.
    W = -3 * delta + upsilon * x0 + psi * y0
    rate = W - y * radius_squared / b
    cos_g = ps.cos(ring["g"])
    c2 = -rate.coefficient(cos_g) / x0.coefficient(cos_g)
    c1 = rate.average() / 3 - e * c2 / 2
    from_constants = c2 * x0 - 3 * c1
    delta, W = delta + c1, W + from_constants
    return {
        "y": y,
        "alpha": alpha,
        "eta": eta,
        "c1": c1,
        "c2": c2,
        "Delta": delta,
        "Upsilon": upsilon + c2,
        "Psi": psi,
        "n0dz": _integral(rate + from_constants, symbols),
        "nu": (delta - W) / 2,
        "W": W,
    } | {f"lambda{k}": series for k, series in enumerate(lambdas, 1)}


def _integral(series: ps.Series, symbols: Mapping[int, str]) -> ps.Series:
    """In time. A term with i g is divided by symbols[i], the rate of its argument; in g alone, by i."""
    ring = series.ring
    is_mixed = series.key_arrays()[1][:, :-1].any(axis=1)
    mixed = series.where(is_mixed)
    exponents, _, is_sine = mixed.key_arrays()
    columns = np.array([ring.variable_names.index(symbols[i]) for i in mixed.column("g").tolist()], int)
    exponents[np.arange(len(columns)), columns] -= 1
    mixed = mixed.map_terms(exponents=exponents, is_sine=~is_sine, factors=np.where(is_sine, -1, 1))
    return mixed + series.where(~is_mixed).integrate("g")


def _literal_terms(
    series: ps.Series, count: int, kappa_power: int, reduced: Callable[[tuple], ps.Series]
) -> Iterator[LiteralTerm]:
    """Grouped by argument and divisors, with the divisors spelt out and the multiple of g first.

    The first `count` variables belong to the numerator; the rest are the symbols of the divisors.
    """
    reach = (len(series.ring.variable_names) - count) // 2
    groups: dict[tuple[Multipliers, str, tuple[Multipliers, ...]], list[tuple]] = {}
    for coefficient, exponents, (*others, i), kind in series.terms():
        argument, sign = _canonical((i, *others))
        coefficient = coefficient * sign if kind == "sin" else coefficient
        divisors = []
        for multiple, power in enumerate(exponents[count:], -reach):
            if power:
                divisor, sign = _canonical((multiple, *others))
                divisors += [divisor] * -power
                coefficient = coefficient * sign**-power
        key = (argument, kind, tuple(sorted(divisors)))
        groups.setdefault(key, []).append((coefficient, (kappa_power, *exponents[:count]), (), "cos"))
    for (argument, kind, rates), monomials in sorted(groups.items(), key=lambda item: item[0]):
        numerator = reduced(tuple(monomials))
        if len(numerator):
            yield LiteralTerm(argument, kind, numerator, rates)


def _canonical(multipliers: Multipliers) -> tuple[Multipliers, int]:
    """With the first non-zero multiplier positive, and the sign that made it so."""
    sign = -1 if next(filter(None, multipliers), 0) < 0 else 1
    return tuple(sign * k for k in multipliers), sign
