"""The homological equation in closed form, where a second angle moves: a rotating frame.

With n the rate of the mean anomaly l, and D the derivative along the other angles, n dW/dl + D W = P has no
finite solution in the true anomaly. Relegation (Deprit, Palacian and Deprit 2001) solves it in powers of D/n:
W is the sum of W0, W1, ..., with n dW0/dl = P and n dW(k+1)/dl = -D Wk.
"""

from __future__ import annotations

from collections.abc import Mapping

import poisson as ps
from poisson.canonical.orders import error_term
from poisson.declared.dependencies import is_complete
from poisson.errors import PoissonError

MOST_STEPS = 200


def relegated(
    periodic: ps.Series, fast: str, rates: Mapping[str, ps.Series], steps: int | None
) -> tuple[ps.Series, ps.Series]:
    """W through W_steps, and what it leaves of P, which has no mean over `fast`.

    With no number of steps, the sum goes on until the ring's truncation leaves nothing.
    """
    slow = {name: rate for name, rate in rates.items() if name != fast and (rate or not is_complete(rate))}
    pieces = []
    for _ in range(MOST_STEPS if steps is None else steps + 1):
        piece = periodic.integrate(fast) / rates[fast]
        if any(rate and piece.diff(name) for name, rate in slow.items()):
            if steps is None:
                _require_small(fast, rates)
            # A mean in W would pass through D into the next right-hand side, which must have none.
            piece -= piece.average(fast)
        pieces.append(piece)
        change = ps.sum_of_products((-rate, piece.diff(name)) for name, rate in slow.items())
        periodic = change + error_term(periodic)
        if not periodic:
            return ps.total([*pieces, periodic / rates[fast]]), periodic
    if steps is None:
        raise _endless(fast, rates)
    return ps.total(pieces), periodic


def _require_small(fast: str, rates: Mapping[str, ps.Series]) -> None:
    """Refuse at once unless a high power of each ratio of rates is dropped."""
    for name, rate in rates.items():
        if name != fast and rate:
            ratio = rate / rates[fast]
            ring = ratio.ring
            is_small = (
                (ring.order is not None and ratio.degrees()[0] > 0)
                or any(ratio.degrees(v)[0] > 0 for names in ring.limits for v in names.split())
                or (ring.cutoff and ratio.norm() < 1)
            )
            if not is_small:
                raise _endless(fast, rates)


def _endless(fast: str, rates: Mapping[str, ps.Series]) -> PoissonError:
    slow = ", ".join(name for name, rate in rates.items() if rate and name != fast)
    return PoissonError(
        f"with {slow} moving as well as {fast}, the generator is an endless series in the ratio of their "
        "rates. Give the ring an order and the slow rate a weight, or pass relegate=k to stop at power k"
    )
