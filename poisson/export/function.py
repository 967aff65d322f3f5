"""A series as a compiled function of arrays."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

import poisson as ps
from poisson.algebra.evaluation import Evaluator
from poisson.errors import PoissonError
from poisson.export.request import Request, Symbols, read_request

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from poisson.hints import FloatArray, RealValue


def to_function(
    series: ps.Series | Sequence[ps.Series], arguments: Symbols | None = None, *, derivatives: Symbols = ()
) -> CompiledFunction:
    """A fast function that gives the values of a series, or of a list of them, on arrays.

    `arguments` fixes the order of its arguments, by default the ring's variables and then its angles.
    With `derivatives`, each value is followed by the partial derivatives by those symbols.

    >>> from poisson.export import to_function
    >>> radius = to_function(ps.Ring("e", "l")("1 - e cos l"), derivatives="e")
    >>> value, by_e = radius(e=0.25, l=[0, np.pi])
    >>> value, by_e
    (array([0.75, 1.25]), array([-1.,  1.]))
    """
    return CompiledFunction(read_request(series, arguments, derivatives))


class CompiledFunction:
    """What `to_function` returns. Call it with numbers or arrays, by position or by name.

    The arguments are broadcast together. The result is indexed [series][value, derivatives...][point],
    without the axes that were not asked for.
    """

    def __init__(self, request: Request) -> None:
        self._arguments = request.arguments
        self._shape = request.shape
        self._evaluators = [Evaluator(output, is_compiled=True) for output in request.outputs]

    @property
    def arguments(self) -> tuple[str, ...]:
        """The names of the arguments, in the order in which a call takes them.

        >>> from poisson.export import to_function
        >>> to_function(ps.Ring("e", "l")("1 - e cos l"), "l e").arguments
        ('l', 'e')
        """
        return self._arguments

    def __repr__(self) -> str:
        count = sum(len(evaluator.series) for evaluator in self._evaluators)
        return f"<function of ({', '.join(self.arguments)}), {count:,} terms>"

    def __call__(self, /, *values: ArrayLike, **named: ArrayLike) -> RealValue | FloatArray:
        given = dict(zip(self.arguments, values, strict=False))
        unexpected = [name for name in named if name in given or name not in self.arguments]
        if unexpected or len(values) > len(self.arguments):
            problem = (
                f"{', '.join(unexpected)} is unknown or given twice"
                if unexpected
                else f"{len(values)} values are given"
            )
            raise PoissonError(f"the function takes ({', '.join(self.arguments)}), but {problem}")
        results = np.array([evaluator(given | named) for evaluator in self._evaluators])
        if results.dtype == object and self._evaluators[0].series.ring.precision is None:
            is_complex = any(not isinstance(value, numbers.Real) for value in results.flat)
            results = results.astype(complex if is_complex else float)
        results = results.reshape(self._shape + results.shape[1:])
        return results if results.ndim else results.item()
