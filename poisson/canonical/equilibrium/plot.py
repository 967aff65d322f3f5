"""The sizes, divisors and digits of a normal form against its degree."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from poisson.support.extras import optional_module

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from poisson.canonical.equilibrium.form import BirkhoffForm


def plot_form(form: BirkhoffForm) -> list[Axes]:
    pyplot = optional_module("matplotlib.pyplot", "plot")
    panels = [_sizes]
    if form.smallest_divisors:
        panels.append(_divisors)
    if form.digits[2] < math.inf:
        panels.append(_digits)
    size = (7.0, 0.6 + 2.0 * len(panels))
    _, grid = pyplot.subplots(len(panels), sharex=True, squeeze=False, figsize=size, layout="constrained")
    axes = list(grid[:, 0])
    for draw, ax in zip(panels, axes, strict=True):
        draw(form, ax)
        ax.grid(alpha=0.3)
    axes[-1].set_xlabel("degree")
    axes[-1].xaxis.set_major_locator(pyplot.MaxNLocator(integer=True))
    return axes


def _sizes(form: BirkhoffForm, ax: Axes) -> None:
    sizes = form.sizes
    for place, (label, style) in enumerate([("normal form", "o-"), ("generator", "s--")]):
        drawn = {n: pair[place] for n, pair in sizes.items() if pair[place]}
        ax.semilogy(list(drawn), list(drawn.values()), style, markersize=4, label=label)
    ax.set_ylabel("sum of |coefficients|")
    ax.legend()


def _divisors(form: BirkhoffForm, ax: Axes) -> None:
    divisors = form.smallest_divisors
    ax.plot(list(divisors), [divisor.size for divisor in divisors.values()], "o", markersize=4)
    named = set()
    for n, (size, harmonic) in divisors.items():
        if harmonic not in named:
            named.add(harmonic)
            ax.annotate(
                str(harmonic), (n, size), xytext=(0, -11), textcoords="offset points", ha="center", size=8
            )
    sizes = [divisor.size for divisor in divisors.values()]
    # Within a decade, a logarithmic axis would have no ticks to read.
    ax.set_yscale("log" if max(sizes) > 10 * min(sizes) else "linear")
    ax.margins(y=0.25)
    ax.set_ylabel("smallest divisor")


def _digits(form: BirkhoffForm, ax: Axes) -> None:
    ax.plot(list(form.digits), list(form.digits.values()), "o-", markersize=4, clip_on=False)
    ax.set_ylim(0, 1.08 * form.digits[2] + 0.1)
    ax.set_ylabel("digits left")
