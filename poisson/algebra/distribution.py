"""A product shared out among other processes or machines."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.algebra import arithmetic, validity
from poisson.algebra.cuts import keeps_cuts
from poisson.algebra.series import Series
from poisson.errors import LimitError, PoissonError
from poisson.fields.scalars import as_integer
from poisson.kernels.job import Job
from poisson.support.entry_points import describe

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import distributed


@keeps_cuts
def multiply_on(executor: Executor | distributed.Client, a: Series, b: Series, *, parts: int = 16) -> Series:
    """a * b, with `parts` pieces of the work done by a `concurrent.futures` executor or a Dask client.

    An exact result is the same as `a * b`. Floats differ from it by rounding, and depend on `parts` but not
    on the workers.

    >>> from concurrent.futures import ThreadPoolExecutor
    >>> s = ps.Ring("e", "l")("(1 + e cos l)^3")
    >>> with ThreadPoolExecutor(2) as pool:
    ...     ps.multiply_on(pool, s, s, parts=2) == s * s
    True
    """
    if not (isinstance(a, Series) and isinstance(b, Series) and hasattr(executor, "submit")):
        raise PoissonError("multiply_on takes an executor, and then two series")
    if (count := as_integer(parts, "parts")) < 1:
        raise PoissonError(f"parts must be 1 or more, not {count}")
    ring = a.ring
    ring._require_same(b.ring)
    if not (len(a) and len(b)):
        return a * b
    valid = validity.of_product(a, b, ring._caps)
    # Pieces are not reduced, and keep smaller terms: both wait for the sum.
    caps = tuple(max(0, cap) for cap in validity.lowest([valid, ring._caps]))
    working = ring.free._working(caps, ring.cutoff / count / 16)
    cut, whole = (working._wrap(x._terms, ring._complete) for x in sorted((a, b), key=len, reverse=True))
    work = (
        Job(ring._layout, [(a._terms, b._terms)], valid, ring.cutoff)
        .partners(cut._terms, whole._terms)[0]
        .cumsum()
    )
    stops = np.unique(work.searchsorted(np.linspace(0, work[-1], min(count, len(cut)) + 1)[1:]) + 1).tolist()
    pieces = [
        working._wrap(cut._terms.take(slice(*ends)), ring._complete)
        for ends in zip([0, *stops], stops, strict=False)
    ]
    total = _sum_of_pieces(executor, pieces, whole)
    return ring._reduce(ring._finish(total._terms, valid))


def _sum_of_pieces(executor: Any, pieces: list[Series], whole: Series) -> Series:
    futures: deque[Any] = deque()
    total = whole.ring.zero
    try:
        with _plain_errors():
            futures.extend(executor.submit(arithmetic.multiply, piece, whole) for piece in pieces)
        while futures:
            with _plain_errors():
                part = futures[0].result()
            total += part
            futures.popleft()
    finally:
        for future in futures:
            # An executor that has failed may fail at this too.
            with suppress(Exception):
                future.cancel()
    return total


@contextmanager
def _plain_errors() -> Iterator[None]:
    import asyncio
    from concurrent.futures import BrokenExecutor, CancelledError

    try:
        yield
    except PoissonError:
        raise
    except BrokenExecutor as error:
        raise PoissonError(
            f"a worker died, and this executor cannot replace it (Dask can): {error}"
        ) from error
    except (CancelledError, asyncio.CancelledError) as error:
        raise PoissonError(
            f"the product was cancelled, as when a cluster restarts or closes: {describe(error)}"
        ) from error
    except MemoryError as error:
        raise LimitError("a worker ran out of memory; use more parts") from error
    except Exception as error:
        raise PoissonError(
            f"the executor failed: {describe(error)}\n"
            "On a cluster, the scheduler and every worker need this version of poisson-series."
        ) from error
