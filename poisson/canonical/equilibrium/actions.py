"""From complex variables z = q + ip to actions and angles: q = sqrt(2I) sin a, p = sqrt(2I) cos a."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

import poisson as ps
from poisson.canonical.equilibrium.grading import exponents_of
from poisson.canonical.equilibrium.modes import Modes
from poisson.errors import PoissonError
from poisson.fields import field_of


def new_names(given: Any, count: int, what: str, taken: Sequence[str]) -> list[str]:
    names = list(ps.Ring(given).variable_names)
    if len(names) != count:
        raise PoissonError(f"give {count} names for {what}, not {len(names)}")
    if clash := [name for name in names if name in taken]:
        raise PoissonError(f"the name {clash[0]} is in use; choose another for {what}")
    return names


def other_symbols(ring: ps.Ring, names: Sequence[str]) -> list[str]:
    return [name for name in ring.variable_names if name not in names]


def in_actions(series: ps.Series, modes: Modes, actions: list[str], angles: Mapping[int, str]) -> ps.Series:
    """A complete series in the complex variables of the modes, in a complex ring of actions and angles.

    `angles` names the angles of the centres, if they have any. An action has weight 1, or 2
    beside an amplitude.
    """
    ring, harmonics = series.ring, modes.harmonics(series)
    powers = exponents_of(series, modes.names)
    doubled = powers[:, ::2] + powers[:, 1::2]
    if (is_bad := np.delete(harmonics, list(angles), axis=1).any(axis=1)).any():
        raise PoissonError(
            f"a term with the harmonic {tuple(harmonics[is_bad][0].tolist())} was kept, but only a centre "
            "has an angle to write it in; use form.hamiltonian"
        )
    halves = [j for j in modes.centres if (doubled[:, j] % 2).any()]
    twos = doubled[:, modes.centres].sum(axis=1)
    # The amplitude r = sqrt(2I) stands in where the ring can hold no root of 2, or no root at all.
    has_amplitudes = bool(ring.declarations or (field_of(ring).is_exact and (twos % 2).any()))
    amplitudes = {j: f"r_{actions[j]}" for j in halves if has_amplitudes}
    others = other_symbols(ring, modes.names)
    target = ring.replace(
        variables=[*actions, *amplitudes.values(), *others],
        angles=[*angles.values(), *ring.angle_names],
        weights=dict.fromkeys(others, 0) | dict.fromkeys(actions, 2 if amplitudes else 1),
        roots=ring.roots | {actions[j]: 2 for j in halves if not has_amplitudes},
    )
    if amplitudes:
        target = target.declare(relations={f"{r}**2": f"2*{actions[j]}" for j, r in amplitudes.items()})
    if not series:
        return target.zero

    odd = doubled[:, list(amplitudes)] % 2
    doubled[:, list(amplitudes)] -= odd
    twos -= odd.sum(axis=1)
    coefficients, exponents, multipliers, is_sine = series.arrays()
    exponents = np.column_stack(
        [
            doubled.astype(object) * Fraction(1, 2) if target.roots else doubled // 2,
            odd,
            exponents[:, [ring.variable_names.index(name) for name in others]],
        ]
    )
    multipliers = np.column_stack([np.zeros((len(series), len(angles)), int), multipliers])
    labels = np.column_stack([twos, harmonics[:, list(angles)]])
    distinct, places = np.unique(labels, axis=0, return_inverse=True)
    products = []
    for place, (power, *harmonic) in enumerate(distinct.tolist()):
        # z = i sqrt(2I) exp(-ia)
        factor = target(2) ** Fraction(power, 2) * target.i ** (sum(harmonic) % 4)
        if any(harmonic):
            argument = target.angle([*harmonic, *[0] * len(ring.angle_names)])
            factor *= ps.cos(argument) - target.i * ps.sin(argument)
        rows = places.ravel() == place
        terms = target.from_arrays(coefficients[rows], exponents[rows], multipliers[rows], is_sine[rows])
        products.append((terms, factor))
    result = ps.sum_of_products(products)
    for j in modes.spirals:
        growth, turn = target[actions[j]], target[actions[j + 1]]
        result = result.subs({growth: growth - target.i * turn, turn: growth + target.i * turn})
    return result


def in_named_actions(
    series: ps.Series,
    modes: Modes,
    actions: Any,
    angles: Any,
    source: ps.Ring,
    degree: int | None,
    is_real: bool = True,
) -> ps.Series:
    """`in_actions` for a user's names, in the field of `source`."""
    taken = [*other_symbols(modes.ring, modes.names), *modes.ring.angle_names]
    actions = new_names(actions, len(modes.pairs), "the actions of the modes", taken)
    if angles is None and modes.harmonics(series).any():
        angles = [f"phi{j + 1}" for j in modes.centres]
    named = {}
    if angles is not None:
        names = new_names(angles, len(modes.centres), "the angles of the centres", [*taken, *actions])
        named = dict(zip(modes.centres, names, strict=True))
    result = in_actions(series.assume_order(None), modes, actions, named)
    result = result.real if is_real else result
    ring = result.ring.replace(field=source.field)
    order: Any = None
    if degree is not None:
        order = Fraction(degree * ring.weights[actions[0]], 2)
        order = order if set(actions) & set(ring.roots) else int(order)
    limits = {group: cap for group, cap in series.limits.items() if cap is not None}
    return ring(result).assume_order(order, limits or None)
