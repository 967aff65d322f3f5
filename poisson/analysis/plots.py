"""Plots, with the extra `plot`. Each draws on `ax`, or on a new figure, and returns the matplotlib Axes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from poisson.analysis import measures
from poisson.analysis.measures import Floats, Numbers
from poisson.analysis.units import unit_factor
from poisson.errors import PoissonError
from poisson.support.checks import whole_number
from poisson.support.exponents import whole_keys
from poisson.support.extras import optional_module

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from poisson import Series

FIGURE_INCHES = (7.0, 3.8)
MOST_MARKERS = 60


def plot_spectrum(
    series: Series,
    rates: Numbers | None = None,
    values: Numbers | None = None,
    unit: str | None = None,
    *,
    scale: float | None = None,
    labels: int = 5,
    ax: Axes | None = None,
) -> Axes:
    """Each argument's amplitude against its period, or against its rank if no `rates` are given.

    A cosine and a sine of one argument make one line. The `labels` largest lines are named.

    `rates`, `values`, `unit` and `scale` are those of `term_table`. Like the other plots, it draws on
    `ax` or in a new figure, returns the axes, and needs the extra `plot`.

    >>> from poisson.analysis import plot_spectrum
    >>> ax = plot_spectrum(ps.Ring(angles="l D")("sin l + 1/9 sin 2D"), {"l": 0.228, "D": 0.213})
    >>> _ = ax.set_xlabel("period (days)")
    """
    numeric = measures.at_values(series, values)
    exponents, multipliers, _ = whole_keys(numeric)
    names = numeric.ring.variable_names
    if unset := [name for name, column in zip(names, exponents.T, strict=True) if column.any()]:
        raise PoissonError(f"a spectrum needs values= for {', '.join(unset)}")
    if not multipliers.any():
        raise PoissonError("the series has no periodic term to plot")
    arguments, first, groups = np.unique(multipliers, axis=0, return_index=True, return_inverse=True)
    amplitudes = np.zeros(len(arguments))
    sizes = np.abs(measures.float_coefficients(numeric)) * (unit_factor(unit, scale) or 1)
    if not sizes.all():
        raise PoissonError("a coefficient is too small for a float, and so for a plot; chop() it away")
    np.hypot.at(amplitudes, groups.ravel(), sizes)

    lines = np.argsort(-amplitudes, kind="stable")
    lines = lines[arguments[lines].any(axis=1)]
    places = np.arange(1.0, len(lines) + 1)
    if rates is not None:
        named = measures.by_name(series.ring, series.ring.angle_names, rates, "rate")
        places = measures.periods(numeric, named)[first][lines]
    is_periodic = np.isfinite(places)
    if not is_periodic.any():
        raise PoissonError("at these rates the series has no periodic term to plot")
    places, lines = places[is_periodic], lines[is_periodic]
    named_lines = lines[: whole_number("labels", labels, 0)]

    ax = _axes(ax, "rank" if rates is None else "period", f"amplitude ({unit})" if unit else "amplitude")
    ax.set_xscale("linear" if rates is None else "log")
    ax.set_yscale("log")
    (tips,) = ax.plot(places, amplitudes[lines], "o", markersize=3)
    floor = amplitudes[lines].min() / 3
    stems = ax.vlines(places, floor, amplitudes[lines], color=tips.get_color(), linewidth=0.6, alpha=0.6)
    stems.sticky_edges.y.append(floor)
    ax.margins(y=0.1)
    if not is_periodic.all():
        ax.set_title(
            f"arguments of zero frequency left out: {(~is_periodic).sum()}", loc="right", fontsize="small"
        )
    for place, line in zip(places, named_lines, strict=False):
        argument = str(numeric.ring.angle(arguments[line].tolist())).replace("*", "").replace(" ", "")
        tip = (place, amplitudes[line])
        ax.annotate(argument, tip, (0, 4), textcoords="offset points", ha="center", fontsize="small")
    return ax


def plot_orders(series: Series | Mapping[str, Series], *, ax: Axes | None = None) -> Axes:
    """Plot the number of terms of each weighted degree, for a series or a dict of named ones."""
    counts = {}
    for label, member in _labelled(series).items():
        measures.require_series(member)
        weights = np.array([member.ring.weights[name] for name in member.ring.variable_names], dtype=np.int64)
        counts[label] = np.unique((member.key_arrays()[0] @ weights).astype(float), return_counts=True)
    ax = _axes(ax, "order", "terms")
    step = np.diff(np.unique(np.concatenate([degrees for degrees, _ in counts.values()]))).min(initial=1)
    width = 0.8 * step / len(counts)
    for index, (label, (degrees, totals)) in enumerate(counts.items()):
        ax.bar(degrees + width * (index + 0.5) - 0.4 * step, totals, width, label=label)
    ax.locator_params(integer=True)
    return _with_legend(ax, counts)


def plot_convergence(
    changes: ArrayLike | Mapping[str, ArrayLike],
    xlabel: str = "pass",
    ylabel: str = "change",
    *,
    steps: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot the size of the change on each pass of an iteration, on a logarithmic scale.

    `steps` labels the passes, by default 1, 2, 3, ... A dict of named lists gives a curve for each.
    """
    ax = _curves(steps, changes, xlabel, ylabel, ax)
    ax.locator_params(axis="x", integer=True)
    return ax


def plot_error(
    times: ArrayLike,
    errors: ArrayLike | Mapping[str, ArrayLike],
    xlabel: str = "time",
    ylabel: str = "error",
    *,
    ax: Axes | None = None,
) -> Axes:
    """Plot an error against time, on a logarithmic scale. A dict of named errors gives a curve for each.

    Where an error is a row of components, its length is drawn.

    >>> from poisson.analysis import plot_error
    >>> plot_error([1, 2, 3], [1e-6, 4e-6, 9e-6], xlabel="days").get_yscale()
    'log'
    """
    return _curves(times, errors, xlabel, ylabel, ax)


def _curves(places: ArrayLike | None, curves: Any, xlabel: str, ylabel: str, ax: Axes | None) -> Axes:
    points = {}
    for label, curve in _labelled(curves).items():
        sizes = _array(ylabel, curve)
        sizes = np.linalg.norm(sizes, axis=1) if sizes.ndim == 2 else np.abs(sizes)
        abscissae = np.arange(1.0, len(sizes) + 1) if places is None else _array(xlabel, places)
        if abscissae.shape != sizes.shape:
            raise PoissonError(f"there are {abscissae.size} values of {xlabel}, but {sizes.size} of {ylabel}")
        points[label] = (abscissae, sizes)
    ax = _axes(ax, xlabel, ylabel)
    for label, (abscissae, sizes) in points.items():
        ax.plot(abscissae, sizes, marker="o" if len(sizes) <= MOST_MARKERS else "", markersize=3, label=label)
    if any(sizes.any() for _, sizes in points.values()):
        ax.set_yscale("log", nonpositive="mask")
    return _with_legend(ax, points)


def _array(name: str, given: ArrayLike) -> Floats:
    try:
        array = np.asarray(given, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        array = np.empty(0)
    if array.ndim not in (1, 2) or not array.size or not np.isfinite(array).all():
        raise PoissonError(f"the values of {name} must be a list of finite numbers")
    return array


def _labelled(given: Any) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        return {"": given}
    if not given:
        raise PoissonError("there is nothing to plot")
    return {str(label): member for label, member in given.items()}


def _axes(ax: Axes | None, xlabel: str, ylabel: str) -> Axes:
    if ax is None:
        _, ax = optional_module("matplotlib.pyplot", "plot").subplots(
            figsize=FIGURE_INCHES, layout="constrained"
        )
    ax.set(xlabel=xlabel, ylabel=ylabel, axisbelow=True)
    ax.grid(alpha=0.3)
    return ax


def _with_legend(ax: Axes, labelled: Mapping[str, Any]) -> Axes:
    if any(labelled):
        ax.legend()
    return ax
