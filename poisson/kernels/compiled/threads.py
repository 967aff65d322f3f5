"""Runs a list of tasks on threads that last only as long as the list, so that forking is always safe."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from threading import Thread
from typing import TypeVar

import numpy as np

Task = TypeVar("Task")
Result = TypeVar("Result")

_SIGNAL_SECONDS = 0.1


def run_tasks(
    worker: Callable[[Iterator[Task], np.ndarray], Iterable[Result]],
    tasks: list[Task],
    threads: int,
    is_long: bool = False,
) -> list[Result]:
    """All that `worker(tasks, stop)` yields on each thread, in no fixed order. The threads share the tasks.

    Kernels give up when `stop[0]` is set. Long work is left to other threads, so that this one hears Ctrl-C.
    """
    queue, stop = iter(tasks), np.zeros(1, np.int64)
    others = min(threads, len(tasks)) - (not is_long)
    if others < 1:
        return list(worker(queue, stop))
    results: list[Result] = []
    errors: list[BaseException] = []

    def help_out() -> None:
        try:
            results.extend(list(worker(queue, stop)))
        except BaseException as error:
            errors.append(error)
            stop[0] = 1

    # Not a pool of concurrent.futures, which refuses all work once the main thread has ended.
    helpers: list[Thread] = []
    try:
        # The system may allow no more threads, and Python allows none while it shuts down.
        with suppress(RuntimeError):
            for _ in range(others):
                helper = Thread(target=help_out, name="poisson")
                helper.start()
                helpers.append(helper)
        if not (is_long and helpers):
            help_out()
        for helper in helpers:
            while helper.is_alive():
                helper.join(_SIGNAL_SECONDS)
    finally:
        stop[0] = 1
        for helper in helpers:
            helper.join()
    if errors:
        raise errors[0]
    return results


def run_steps(steps: list[Callable[[], Result]], threads: int) -> list[Result]:
    """The results of a few short, independent steps, in order."""

    def work(numbers: Iterator[int], stop: np.ndarray) -> Iterator[tuple[int, Result]]:
        return ((number, steps[number]()) for number in numbers)

    results = dict(run_tasks(work, list(range(len(steps))), threads))
    return [results[number] for number in range(len(steps))]
