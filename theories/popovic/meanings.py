"""What each of the paper's symbols and formulas is, worked out from the equations of motion.

Nothing here reads the print. Everything is a SymPy expression in a few independent symbols, `FREE`, and in
symbols that `symbols()` has defined before it.
"""

from __future__ import annotations

from typing import Any

import sympy
from sympy import atan, cos, sin, sqrt

import poisson as ps
from theories.popovic import equations
from theories.popovic.derivation import ANOMALY, keplerian_q, make_ring
from theories.popovic.first import FirstOrder, constant_of_zeta

FREE = sympy.symbols("mu zeta0 e m0 w w0 eta eta1 eps j3 j4 zeta1 zeta2 tau")
mu, zeta0, e, m0, w, w0, eta, eta1, eps, j3, j4, zeta1, zeta2, tau = FREE
r, r0, a0, s, m, n, xi, zet, M, S, C = sympy.symbols("r r0 a0 s m n xi zet M S C")

P = zeta0 / mu
Q = 1 + e * cos(w)
TIME_UNIT = P**2 / sqrt(zeta0)
KAPPAS = {2: eps / (mu * P**2), 3: eps**2 * j3 / (mu * P**3), 4: eps**2 * j4 / (mu * P**4)}
ECCENTRIC = w - 2 * atan(e * sin(w) / (sqrt(1 - e**2) + Q))
MOTION = equations.Rates(KAPPAS, m0, m, P / r, 1 / (e * sin(w)) ** 2, zet / zeta0, sin(eta), cos(eta))


def at_start(expression: Any) -> Any:
    return expression.xreplace({w: w0})


def since_start(expression: Any) -> Any:
    return expression - at_start(expression)


def symbols(first: dict[str, FirstOrder]) -> dict[str, Any]:
    """The meaning of each dependent symbol, in an order in which they can be evaluated."""
    perigee, apogee, theta = P / (1 + e), P / (1 - e), sqrt(a0 / r0)
    u1, u2 = _potentials()
    inclination_sine = equations.inclination_sine(m0, zet / zeta0)
    kepler = since_start(ECCENTRIC - e * sin(ECCENTRIC)) / (1 - e**2) ** sympy.Rational(3, 2)

    def by_y(f: Any) -> Any:
        return theta * f.diff(w) / ECCENTRIC.diff(w)

    return {
        "r": P / Q,
        "r0": at_start(P / Q),
        "a0": (apogee + perigee) / 2,
        "H": (apogee - perigee) / (2 * r0),
        "h": (zeta0 - 2 * mu * perigee) / perigee**2,
        "C": sqrt(zeta0 * (1 - m0**2)),
        "eta0": w0 + eta1,
        "gam": at_start(ECCENTRIC),
        "xi": since_start(ECCENTRIC),
        "y": xi / theta,
        "n": at_start(ECCENTRIC.diff(w) * Q**2) / (theta * TIME_UNIT),
        "alf": at_start(by_y(P / Q)) / r0,
        "bet": at_start(by_y(by_y(P / Q))) / r0,
        **_stumpff_functions(),
        "t0": sympy.S.Zero,
        "t": TIME_UNIT * (kepler + tau),
        "J": -n * TIME_UNIT * tau / eps,
        "zet": zeta0 + eps * zeta1,
        "m": inclination_sine,
        "s": m * sin(eta),
        "U1": u1,
        "U2": u2,
        "dU2_ds": u2.diff(s),
        "M": MOTION.excess * Q**2 / eps,
        "S": (zeta1 + u1) / M,
        "T": sqrt(1 - m**2) * sin(eta) / cos(eta),
        "deta": MOTION.eta_rate,
        "dm": inclination_sine.diff(zet) * zeta0 * MOTION.z_rate,
        "ds": m * cos(eta) * MOTION.psi_rate,
        "Z": constant_of_zeta(first),
        "U1_at_t0": at_start(_first_potential().xreplace({r: P / Q, s: m0 * sin(w + eta1)})),
        "integral_of_dU1_dr": since_start(_radial_work()),
    }


def formulas(first: dict[str, FirstOrder]) -> dict[str, Any]:
    """The derived value for each name in formulas.csv."""
    named = {name: sympy.Symbol(name) for name in ("U1", "U2", "n", "alf", "bet", "c1", "c2", "c3", "T")}
    expressions = {name: value.expression for name, value in first.items()}
    zeta1_primitive = expressions["zeta1_primitive"]
    turning = (MOTION.psi_rate - 1) / eps
    tilting = sympy.factor(sympy.expand((MOTION.eta_rate - MOTION.psi_rate) / (eps * MOTION.psi_rate)))
    # d(zeta1) is the primitive's slope times d(eta) = dw + eps dJ1. Eq. 30 takes off d(primitive).
    beyond_bracket = zeta1_primitive.diff(w) - zeta1_primitive.diff(eta1)
    return {
        **named,
        **expressions,
        "zeta1_plus_U1_integral": expressions["zeta1_plus_U1"],
        "H_squared": sympy.Symbol("H") ** 2,
        **dict.fromkeys(["r_of_xi", "r_of_y", "r_of_w"], r),
        "y": xi / sqrt(a0 / r0),
        "dJ_dt": -n * MOTION.tau_rate / (eps * (1 / Q**2 + MOTION.tau_rate)),
        "dJ_dxi": -n * TIME_UNIT * MOTION.tau_rate / (eps * ECCENTRIC.diff(w)),
        "dJ1_first_dw": turning,
        "dJ1_second_dpsi": tilting,
        "dJ13_dw": (1 + 2 * turning / (M - zeta1 / zeta0)) / eps,
        "dnode": C / sqrt(zeta0) * MOTION.node_rate,
        "m_squared": _inclination_sine_squared(),
        "dzeta1_coefficient_of_dJ1": sympy.factor(eps * beyond_bracket.xreplace({eta1: eta - w})),
        "r_over_S_dxi_dw": r / S * ECCENTRIC.diff(w),
        "zeta1_plus_U1_eps_part": eps * zeta2 + named["U1"] - _first_potential().xreplace({s: m0 * sin(eta)}),
        "S_": S,
        "e_cos_w": Q - 1,
    }


def _potentials() -> tuple[Any, Any]:
    u1 = sympy.expand(zeta0 * equations.potential(KAPPAS, P / r, s)[0] / eps)
    return u1, u1.coeff(eps)


def _first_potential() -> Any:
    return sympy.factor(_potentials()[0].coeff(eps, 0))


def _radial_work() -> Any:
    """A primitive of dU1/dr dr along the zeroth approximation, where U1 is proportional to q."""
    ring = make_ring(1)
    latitude = ring["m0"] * ps.sin(ring["w"] + ring["eta1"])
    per_q, _ = equations.potential({2: ring["kappa2"]}, ring.one, latitude)
    return FirstOrder(mu / zeta0, ANOMALY.integrate(per_q * keplerian_q(ring).diff("w"))).expression


def _stumpff_functions() -> dict[str, Any]:
    """xi^k c_k is the k-fold integral of cos xi from 0."""
    ring = ps.Ring(variables="x csc_w", angles="w")
    integral, functions = ps.cos(ring["w"]), {}
    for k in (1, 2, 3):
        primitive = ANOMALY.integrate(integral)
        integral = primitive - primitive.subs({"w": 0 * ring["w"], "x": 0})
        functions[f"c{k}"] = integral.to_sympy().xreplace({w: xi, sympy.Symbol("x"): xi}) / xi**k
    return functions


def _inclination_sine_squared() -> Any:
    """Through eps^2, as Eq. 29 has it."""
    ring = ps.Ring(variables="eps zeta0 zeta1 m0", order=2, weights={"zeta0": 0, "zeta1": 0, "m0": 0})
    z = 1 + ring["eps"] * ring["zeta1"] / ring["zeta0"]
    return sympy.collect((equations.inclination_sine(ring["m0"], z) ** 2).to_sympy(), eps, sympy.factor)
