"""Oscillators in Cartesian variables (q, p), in z = q + ip and its conjugate, and in an angle and an action.

With the angle a and the action I, q = sqrt(2I) sin a and p = sqrt(2I) cos a. Each function takes a series,
the pairs that it is written in, and names for as many new pairs; the result is in a new ring.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

import poisson as ps
from poisson.canonical.bracket import CanonicalBracket, Pairs, listed_pairs, ring_of
from poisson.canonical.equilibrium.actions import in_named_actions, new_names, other_symbols
from poisson.canonical.equilibrium.grading import (
    Grading,
    cartesian_pairs,
    complex_ring,
    first_term,
    real_ring,
)
from poisson.canonical.equilibrium.modes import Kind, Modes
from poisson.canonical.equilibrium.quadratic import without_residues
from poisson.errors import PoissonError


def to_complex(series: ps.Series, pairs: Pairs, complex_pairs: Pairs) -> ps.Series:
    """The series in z = q + ip and zbar = q - ip, with complex coefficients. Their bracket is -2i.

    >>> from poisson.canonical import to_complex
    >>> print(to_complex(ps.Ring("q p")("q^2 + p^2"), [("q", "p")], [("z", "zbar")]))
    z*zbar
    """
    modes = _centres(series, pairs)
    return _renamed(modes.to_complex(modes.ring(series)), modes.names, complex_pairs)


def from_complex(series: ps.Series, complex_pairs: Pairs, pairs: Pairs) -> ps.Series:
    """The inverse of `to_complex`. The ring of the result is real if the function is.

    >>> from poisson.canonical import from_complex, to_complex
    >>> z = to_complex(ps.Ring("q p")("q p"), [("q", "p")], [("z", "zbar")])
    >>> from_complex(z, [("z", "zbar")], [("q", "p")])
    q*p
    """
    modes = _centres(series, complex_pairs)
    return _real_if_possible(_renamed(modes.to_real(modes.ring(series)), modes.names, pairs))


def to_action_angle(series: ps.Series, pairs: Pairs, angle_pairs: Pairs) -> ps.Series:
    """A polynomial in the `pairs`, in new (angle, action) pairs: q = sqrt(2I) sin a, p = sqrt(2I) cos a.

    Where an exact ring would need the root of 2, the result has the variable r_I, with r_I**2 = 2*I.

    >>> from poisson.canonical import to_action_angle
    >>> print(to_action_angle(ps.Ring("q p")("q^2"), [("q", "p")], [("a", "I")]))
    I - I*cos(2*a)
    """
    centres = _centres(series, pairs)
    grading = Grading(series.ring, centres.names)
    modes = Modes(grading.work, centres.pairs, centres.kinds)
    angles, actions = zip(*listed_pairs(angle_pairs, (2,)), strict=True)
    degree, lifted = grading.known_degree(series), grading.lifted(series, math.inf)
    return in_named_actions(
        modes.to_complex(lifted), modes, actions, angles, series.ring, degree, not lifted.imag
    )


def from_action_angle(series: ps.Series, angle_pairs: Pairs, pairs: Pairs) -> ps.Series:
    """The inverse of `to_action_angle`, for a series that is smooth where an action is zero.

    Roots of the actions are held by `roots=`, or by variables with a relation such as r**2 = 2*I.

    >>> from poisson.canonical import from_action_angle
    >>> from_action_angle(ps.Ring("I", "a")("I sin 2a"), [("a", "I")], [("q", "p")])
    q*p
    """
    ring = ring_of(series)
    named = CanonicalBracket(ring, angle_pairs).pairs
    angles, actions = (list(names) for names in zip(*named, strict=True))
    if not (set(angles) <= set(ring.angle_names) and set(actions) <= set(ring.variable_names)):
        raise PoissonError("each pair must be (angle, action), as in [(a, I)]")
    amplitudes = {
        name: j
        for name in other_symbols(ring, actions)
        for j, action in enumerate(actions)
        if ring.declarations and ring[name] ** 2 == 2 * ring[action]
    }
    others = other_symbols(ring, [*actions, *amplitudes])
    other_angles = [name for name in ring.angle_names if name not in angles]
    names = _names(pairs, len(named), [*others, *other_angles])
    if amplitudes:
        # Their relations go with them, and the ring's declarations can only be dropped together.
        linked = ring.declarations.linked_names()
        if held := [
            name for name in (*others, *other_angles) if name in linked and series.degrees(name) != (0, 0)
        ]:
            raise PoissonError(f"{held[0]} is declared beside the amplitudes; give it a value first")
    cartesian = (ring.free if amplitudes else ring).replace(
        variables=[*names[::2], *names[1::2], *others],
        angles=other_angles,
        order=None,
        weights=dict.fromkeys(others, 0),
    )
    modes = Modes(complex_ring(cartesian), list(zip(names[::2], names[1::2])), [Kind.CENTRE] * len(named))  # noqa: B905
    result = modes.to_real(_in_complex_variables(series, named, amplitudes, others, modes.ring))
    result = cartesian(result if ring.field == modes.ring.field else result.real)
    limits = {group: cap for group, cap in series.limits.items() if set(group.split()) <= set(others)}
    return result.assume_order(_cartesian_order(series, actions, list(amplitudes)), limits or None)


def _in_complex_variables(
    series: ps.Series,
    named: list[tuple[str, str]],
    amplitudes: dict[str, int],
    others: list[str],
    ring: ps.Ring,
) -> ps.Series:
    """The ring has every z first, then every conjugate, then the other variables."""
    source = series.ring
    coefficients, exponents, multipliers, is_sine = series.arrays()
    harmonics = np.column_stack([series.column(angle) for angle, _ in named])
    doubled = 2 * np.column_stack([series.column(action) for _, action in named])
    powers = doubled.copy()
    for name, j in amplitudes.items():
        powers[:, j] += series.column(name)
    if (is_bad := ((powers < abs(harmonics)) | ((powers + harmonics) % 2 != 0)).any(axis=1)).any():
        raise PoissonError(
            f"the term {first_term(series.where(is_bad))} is not a polynomial in Cartesian variables: the "
            "multiple k of an angle needs its action to the power |k|/2, |k|/2 + 1, ..."
        )
    exponents = exponents[:, [source.variable_names.index(name) for name in others]]
    multipliers = multipliers[:, [source.angle_names.index(name) for name in ring.angle_names]]
    labels = np.column_stack([doubled.sum(axis=1), harmonics.sum(axis=1) % 4]).astype(int)
    parts = []
    for halves, turns in np.unique(labels, axis=0).tolist():
        rows = (labels == (halves, turns)).all(axis=1)
        for sign in (1, -1):
            # cos(x + y) and sin(x + y) by exp(+-ix), where sqrt(2I) exp(-ia) = -iz.
            own = np.column_stack([powers - sign * harmonics, powers + sign * harmonics]).astype(int) // 2
            keys = np.column_stack([own, exponents])[rows], multipliers[rows]
            same = ring.from_arrays(coefficients[rows], *keys, is_sine[rows])
            turned = ring.from_arrays(
                coefficients[rows], *keys, ~is_sine[rows], denominator=1 - 2 * is_sine[rows]
            )
            factor = ring(2) ** Fraction(-halves - 2, 2) * ring.i ** (sign * turns % 4)
            parts.append(factor * (same + sign * ring.i * turned))
    return ps.total(parts, ring)


def _cartesian_order(series: ps.Series, actions: list[str], amplitudes: list[str]) -> int | None:
    """An action counts twice in the Cartesian degree, and an amplitude once."""
    ring, own = series.ring, {*actions, *amplitudes}
    caps = [(dict.fromkeys(group.split(), 1), cap) for group, cap in series.limits.items()]
    caps = [(weights, cap) for weights, cap in caps if own & set(weights)]
    bounds = []
    for weights, cap in [*caps, (ring.weights, series.order)]:
        if cap is None:
            continue
        heaviest = max(Fraction(weights.get(name, 0), 2 if name in actions else 1) for name in own)
        if not heaviest or any(
            weights[name] and series.degrees(name) != (0, 0) for name in weights.keys() - own
        ):
            raise PoissonError(
                "the series is truncated in a degree that counts a parameter; cap that by limits=, "
                "or take the sum as exact with assume_order(None)"
            )
        bounds.append(int(cap / heaviest))
    return min(bounds, default=None)


def _centres(series: ps.Series, pairs: Pairs) -> Modes:
    ring = ring_of(series)
    named = cartesian_pairs(ring, pairs)
    return Modes(complex_ring(ring), named, [Kind.CENTRE] * len(named))


def _names(pairs: Pairs, count: int, taken: Sequence[str]) -> list[str]:
    return new_names(
        [name for pair in listed_pairs(pairs, (2,)) for name in pair], 2 * count, "the new pairs", taken
    )


def _renamed(series: ps.Series, old: list[str], pairs: Pairs) -> ps.Series:
    ring = series.ring
    new = dict(
        zip(old, _names(pairs, len(old) // 2, [*other_symbols(ring, old), *ring.angle_names]), strict=True)
    )

    def rename(name: str) -> str:
        return new.get(name, name)

    target = ring.replace(
        variables=list(map(rename, ring.variable_names)),
        weights={rename(name): weight for name, weight in ring.weights.items()},
        limits={" ".join(map(rename, group.split())): cap for group, cap in ring.limits.items()},
    )
    return series.subs({name: target[other] for name, other in new.items()}, into=target)


def _real_if_possible(series: ps.Series) -> ps.Series:
    return series if without_residues(series.imag, series) else real_ring(series.ring)(series.real)
