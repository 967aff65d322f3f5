"""Where the points are computed: in this process, in local ones, or on a Dask cluster.

Each way yields the points as they finish, and abandons the others when it is closed.
"""

from __future__ import annotations

import asyncio
import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from typing import Any, TypeAlias

from poisson import PoissonError
from poisson.plugins import optional_module
from theories.musen.survey.grid import Point
from theories.musen.survey.report import Finding
from theories.musen.survey.store import installed_version

Results: TypeAlias = Generator[tuple[Point, Finding], None, None]

CONNECTION_SECONDS = 10
MOST_WORKERS_ON_WINDOWS = 61  # A process pool there refuses more.
RESUME = "the finished points are saved, and the same command resumes"


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_this_process(points: Sequence[Point], settings: Mapping[str, Any]) -> Results:
    for point in points:
        yield _task(point, settings, installed_version())


def in_local_processes(points: Sequence[Point], settings: Mapping[str, Any], count: int) -> Results:
    # Forking a process that has threads is unsafe.
    context = multiprocessing.get_context("spawn")
    lifeline, held_end = context.Pipe(duplex=False)
    if sys.platform == "win32":
        count = min(count, MOST_WORKERS_ON_WINDOWS)
    pool = ProcessPoolExecutor(count, context, initializer=_start_worker, initargs=(lifeline,))
    version = installed_version()
    try:
        for future in as_completed([pool.submit(_task, point, settings, version) for point in points]):
            yield future.result()
    except BrokenProcessPool as error:
        raise PoissonError(
            f"a worker process died; {RESUME}. It may have run out of memory, or a script may have called "
            'the survey outside `if __name__ == "__main__":`'
        ) from error
    else:
        pool.shutdown()
    finally:
        held_end.close()
        pool.shutdown()
        lifeline.close()


def on_cluster(points: Sequence[Point], settings: Mapping[str, Any], address: str) -> Results:
    distributed = optional_module("distributed", "dask")
    try:
        client = distributed.Client(address, timeout=CONNECTION_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise PoissonError(f"cannot reach a Dask scheduler at {address}: {error}") from error
    with client:
        if not client.nthreads():
            warnings.warn(f"the cluster at {address} has no workers yet; waiting for one", stacklevel=1)
        try:
            futures = client.map(_task, points, settings=dict(settings), version=installed_version())
            for future in distributed.as_completed(futures, loop=client.loop):
                yield future.result()
        except PoissonError:
            raise
        except (Exception, asyncio.CancelledError) as error:
            raise PoissonError(
                f"the cluster at {address} failed; {RESUME}. The scheduler and every worker need "
                f"poisson-series {installed_version()}. Dask says: {type(error).__name__}: {error}"
            ) from error


def _task(point: Point, settings: Mapping[str, Any], version: str) -> tuple[Point, Finding]:
    from theories.musen.survey.examination import examine

    if version != installed_version():
        raise PoissonError(
            f"a worker has poisson-series {installed_version()}, and this survey needs {version}"
        )
    return point, examine(point, settings)


def _start_worker(lifeline: Any) -> None:
    """Ctrl-C is left to the parent. When it lets go of the pipe, or is killed, the worker ends at once."""

    def end_with_parent() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ["POISSON_THREADS"] = "1"
    threading.Thread(target=end_with_parent, daemon=True).start()
