"""The disturbing function with numerical coefficients (Fisher, Eq. 27 and Appendix 1)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import poisson as ps
from poisson.progress import progress
from poisson.support import whole_number
from theories.fisher_lunisolar.definitions import HIGHEST_DEGREE, MOST_HARMONICS
from theories.fisher_lunisolar.eccentricity import complete_hansen, truncated_hansen
from theories.fisher_lunisolar.inclination import LegendreTerm, legendre_terms
from theories.fisher_lunisolar.node_complete import complete_harmonics
from theories.fisher_lunisolar.node_truncated import truncated_harmonics
from theories.fisher_lunisolar.validation import check_constants, warn_of_other_constants

# s and c are the sine and cosine of the satellite's inclination, and phi its argument of latitude.
RING = ps.Ring(variables="s c", angles="phi h lam lp N", field="float")


class Coefficient(NamedTuple):
    """Q, the factor of A(i) cos(q phi + nu h + q' lambda' + k l' + p N)."""

    q: int
    q_prime: int
    nu: int
    p: int
    k: int
    value: float


@dataclass(frozen=True, repr=False)
class Development:
    """(a'/r')^(n+1) Pn(cos psi) in angles that are nearly linear in time. `develop` makes one."""

    degree: int
    terms: tuple[LegendreTerm, ...]
    coefficients: tuple[Coefficient, ...]

    def series(self, q: int | None = None) -> ps.Series:
        """Eq. 27 without its factor GM' r^n / a'^(n+1), or the part of it that has one value of q.

        The variables `s` and `c` are sin i and cos i, and the angles are `phi h lam lp N`.
        """
        sums: dict[tuple[int, int], list[tuple[float, tuple[int, int], tuple[int, ...], str]]] = {}
        for row in self.coefficients:
            if q in (None, row.q):
                multipliers = (row.q, row.nu, row.q_prime, row.k, row.p)
                sums.setdefault((row.q, row.nu), []).append((row.value, (0, 0), multipliers, "cos"))
        exact = ps.Ring(variables="s c")
        functions = {(term.q, term.nu): term.satellite for term in self.terms}
        parts = (RING(functions[key].at(*exact.variables)) * RING.from_terms(sums[key]) for key in sums)
        return ps.total([RING.zero, *parts])

    def __repr__(self) -> str:
        return f"<Development of degree {self.degree}: {len(self.coefficients)} coefficients>"


def develop(
    obliquity: float,
    inclination: float,
    eccentricity: float,
    *,
    degree: int = 2,
    truncation: str = "none",
    highest_p: int = 2,
    highest_k: int = 3,
) -> Development:
    """Q = c B F for a body whose orbit has this inclination to the ecliptic and eccentricity (radians).

    `truncation="fisher"` derives B and F as for the paper's Tables 2 and 3; "none" takes their true values.
    The first warns unless the constants are the paper's.
    The development keeps the multiples |p| <= `highest_p` of N and |k| <= `highest_k` of l'.
    """
    constants = (obliquity, inclination, eccentricity)
    development = develop_quietly(*constants, degree, truncation, highest_p, highest_k)
    if truncation == "fisher":
        warn_of_other_constants(*constants)
    return development


def develop_quietly(
    obliquity: float,
    inclination: float,
    eccentricity: float,
    degree: int,
    truncation: str,
    highest_p: int,
    highest_k: int,
) -> Development:
    """`develop`, for a caller that gives the warning itself."""
    check_constants(obliquity, inclination, eccentricity)
    degree = whole_number("degree", degree, 2, HIGHEST_DEGREE)
    highest_p = whole_number("highest_p", highest_p, 0, MOST_HARMONICS)
    highest_k = whole_number("highest_k", highest_k, 0, MOST_HARMONICS)
    if truncation not in ("fisher", "none"):
        raise ps.PoissonError(f"truncation must be one of fisher, none, not {truncation!r}")
    if truncation == "fisher" and degree != 2:
        raise ps.PoissonError(
            f"Fisher's approximations are for degree 2; degree {degree} needs truncation=none"
        )
    if {obliquity, inclination} == {0, math.pi}:
        raise ps.PoissonError(
            "this orbit is retrograde in the equator, where Fisher's longitude l' + g' + h' has no meaning; "
            "take the planet's other pole as north"
        )

    terms = legendre_terms(degree)
    functions, q_primes = {term.body for term in terms}, {term.q_prime for term in terms}
    ks = range(-highest_k, highest_k + 1)
    if truncation == "fisher":
        node = {function: truncated_harmonics(function, obliquity, inclination) for function in functions}
        hansen = {(m, k): truncated_hansen(m, m + k, eccentricity) for m in q_primes for k in ks}
    else:
        node = {
            function: complete_harmonics(function, obliquity, inclination, highest_p)
            for function in progress(functions, "functions of the node")
        }
        places = [(m, k) for m in q_primes if m >= 0 for k in ks]
        hansen = {
            (m, k): complete_hansen(degree, m, m + k, eccentricity)
            for m, k in progress(places, "functions of the eccentricity")
        }
        hansen |= {(-m, -k): value for (m, k), value in hansen.items()}

    coefficients = []
    for term in terms:
        # The argument holds -(q' + nu) h', so a positive q' + nu takes the conjugate series.
        sense = -1 if term.q_prime + term.nu > 0 else 1
        for p in range(-highest_p, highest_p + 1):
            factor = float(term.c) * node[term.body].get(sense * p, 0.0)
            coefficients += [
                # Adding zero turns -0.0 into 0.0.
                Coefficient(term.q, term.q_prime, term.nu, p, k, factor * hansen[term.q_prime, k] + 0.0)
                for k in ks
            ]
    return Development(degree, tuple(terms), tuple(coefficients))
