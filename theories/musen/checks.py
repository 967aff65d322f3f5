"""The paper's factors M and N and its matrix Lambda against our forms, and our Moon against ELP 2000-82.

The iteration takes its forces from (14)-(16). The paper recasts them through (17), and each recast factor
is compared here in numbers, at one general point. The formulas are model-transcribed from a scan.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import poisson as ps
from poisson.notation import read_formula
from poisson.tabulation import Entry, Erratum, Run, compare
from theories.musen.coordinates import plane_matrix
from theories.musen.ellipse import Ellipse
from theories.musen.equations import Gradient, Unknowns, forces_in_plane, in_plane
from theories.musen.tables import beside_published, solution_of

# rb, X and Y are r, r cos f and r sin f on the ellipse; w = nu / (1 + nu); d = (h/h0)^2 - 1; b^2 = 1 - e^2.
# dX and dY are derivatives by l, and J is the integral of 2 X + 3 e. Each row ends with any correction.
_N1 = "2*Y/b^3*(1 - w/{} - d*(1/rb - 1))"
_L11 = "l1^2 {} l2^2 - l3^2 + l4^2"
PRINTED = (
    ("Eq. 19", "M1", "2/b^2*((b^2 - rb^2)/e - w*(b^2 - rb)/e + d*rb*(1 - rb)/e)", None),
    ("Eq. 20", "N1", _N1.format("r"), _N1.format("rb")),
    ("Eq. 22", "M2", "2/b^2*(J/b - w*Y + d*rb*Y/b^2)", None),
    ("Eq. 23", "N2", "2/b^3*(-(X + 2*e) + b*w*dY + d*e*Y/b*dX)", None),
    ("Eq. 25", "M3", "rb^2/b^2", None),
    ("Eq. 26", "N3", "-e*Y/b^3", None),
    ("Collection of Formulas", "N1", _N1.format("rb"), None),
    ("After Eq. 82", "λ₁₁", _L11.format("-"), None),
    ("Collection of Formulas", "λ₁₁", _L11.format("+"), _L11.format("-")),
)
_ERRATA = {
    "N1": Erratum(
        "Eq. 20, N₁", "(a₀/r) ν/(1 + ν)", "(a₀/r̄) ν/(1 + ν)", evidence="The Collection of Formulas is right."
    ),
    "λ₁₁": Erratum(
        "Collection of Formulas, λ₁₁", "λ₁² + λ₂²", "λ₁² − λ₂²", evidence="It is right after Eq. 82."
    ),
}


def compare_with_print(run: Run) -> Iterator[Entry]:
    values, derived = _at_a_general_point()

    def evaluated(text: str) -> float:
        formula = read_formula(text)
        return round(float(formula.subs({name: values[str(name)] for name in formula.free_symbols})), 8)

    for place, name, printed, corrected in PRINTED:
        yield compare(
            f"{place}, {name}",
            evaluated(printed),
            round(derived[name], 8),
            corrected=corrected and evaluated(corrected),
            agree=lambda a, b: math.isclose(a, b, abs_tol=2e-8),
            note="compared at one point",
            errata=[_ERRATA[name]] if corrected else [],
        )


def _at_a_general_point() -> tuple[dict[str, float], dict[str, float]]:
    """The symbols of the printed formulas, and the quantities as the iteration has them."""
    e, g, lambdas = 0.1, 0.8, (0.2, 0.4, 0.4, 0.8)
    ring = ps.Ring(angles="g", field="float", cutoff=1e-14)
    ellipse = Ellipse.expand(e, ring["g"])
    place = in_plane(ellipse, Unknowns(*map(ring, (0.02, 0.05, -0.03, *lambdas, 0))))
    series = {
        "rb": ellipse.radius,
        "r": place.stretch * ellipse.radius,
        "X": ellipse.x,
        "Y": ellipse.y,
        "dX": ellipse.x.diff("g"),
        "dY": ellipse.y.diff("g"),
        "J": 2 * (ellipse.x - ellipse.x.average()).integrate("g"),
        "w": 1 - place.shrink,
        "d": place.h**2 - 1,
    }
    values = {name: float(each.evaluate(g=g)) for name, each in series.items()}
    values |= {"e": e, "b": ellipse.b} | {f"l{k}": value for k, value in enumerate(lambdas, 1)}

    # By (17): M is the force when dOmega/dl = 1, and N when r dOmega/dr = 1.
    gradients = {
        "M": Gradient(ring.zero, ellipse.radius_squared / ellipse.b, ring.zero),
        "N": Gradient(ring.one, -e * ellipse.y / ellipse.b**2, ring.zero),
    }
    derived = {
        f"{letter}{k}": float(force.evaluate(g=g))
        for letter, gradient in gradients.items()
        for k, force in zip((3, 1, 2), forces_in_plane(place, gradient), strict=True)
    }
    return values, derived | {"λ₁₁": plane_matrix(*lambdas)[0][0]}


def compare_with_published(run: Run) -> Iterator[Entry]:
    solution = solution_of(run, "moon")
    for row, derived in run.shared(beside_published, solution):
        is_close = abs(derived - row.value) <= row.tolerance
        yield compare(
            f"{row.quantity} {row.argument}".strip(),
            row.value,
            derived,
            agree=lambda *_, verdict=is_close: verdict,
            basis="recalled" if "recalled" in row.source else "second-hand copy",
            note=f"to {row.tolerance:g} {row.unit}; {row.source}",
        )
