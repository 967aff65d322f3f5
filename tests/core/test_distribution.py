"""A product on other processes is the product."""

import asyncio
import os
import random
import signal
import sys
import time
from concurrent.futures import CancelledError, Future, ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest
from random_series import SHAPES

import poisson as ps


def factors(name, count, **ring):
    rng, shape = random.Random(name), SHAPES[name]
    return [shape.series(rng, shape.make_ring(**ring), count) for _ in range(2)]


@pytest.mark.parametrize("name", ["fourier", "weighted", "limited", "140 bits", "negative exponents"])
@pytest.mark.parametrize("parts", [1, 7, 1000])
def test_any_number_of_parts(name, parts):
    a, b = factors(name, 40)
    with ThreadPoolExecutor(2) as pool:
        result = ps.multiply_on(pool, a, b, parts=parts)
    assert (result, result.order, result.limits) == (a * b, (a * b).order, (a * b).limits)


def test_floats_with_a_cutoff():
    a, b = factors("fourier", 100, field="float", cutoff=1e-9)
    with ThreadPoolExecutor(2) as pool:
        assert ps.multiply_on(pool, a, b) - a * b == 0


def test_a_process_pool_and_its_death():
    a, b = factors("weighted", 100)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert ps.multiply_on(pool, a, b) == a * b
        pool.submit(os._exit, 1)
        with pytest.raises(ps.PoissonError, match="a worker died"):
            ps.multiply_on(pool, a, b)


def test_a_dask_cluster_that_loses_a_worker(monkeypatch):
    distributed = pytest.importorskip("distributed")
    # Left to itself, Dask may learn the machine's address by pointing a socket at a public host.
    monkeypatch.setattr(distributed.utils, "_get_ip", lambda *_, **__: "127.0.0.1")
    a, b = factors("140 bits", 900)
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        victim = next(iter(client.run(os.getpid).values()))

        class KillsMidway:
            """Kills a worker once the first piece is done and the others are on their way."""

            def __init__(self):
                self.futures = []

            def submit(self, *task):
                self.futures.append(client.submit(*task))
                if len(self.futures) == 20:
                    while not any(future.done() for future in self.futures):
                        time.sleep(0.01)
                    os.kill(victim, getattr(signal, "SIGKILL", signal.SIGTERM))
                return self.futures[-1]

        executor = KillsMidway()
        assert ps.multiply_on(executor, a, b, parts=40) == a * b
        assert len(executor.futures) > 20
        assert victim not in client.run(os.getpid).values()


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (CancelledError(), "cancelled"),
        (asyncio.CancelledError(), "cancelled"),
        (ModuleNotFoundError("No module named 'poisson'"), "the scheduler and every worker need"),
        (MemoryError(), "more parts"),
    ],
)
def test_any_failure_of_the_executor_is_our_error(error, message):
    class Failing:
        def submit(self, *task):
            future = Future()
            future.set_exception(error)
            return future

    with pytest.raises(ps.PoissonError, match=message):
        ps.multiply_on(Failing(), *factors("weighted", 10))


@pytest.mark.parametrize(
    ("options", "scale", "least"),
    [({"field": "float"}, 1, 10), ({}, 3**500, 100), ({"field": "complex"}, 1 + 1j, 18)],
)
def test_a_series_weighs_about_what_it_holds(options, scale, least):
    ring, count = ps.Ring("x", **options), 5000
    series = ring.from_arrays([scale * k + 1 for k in range(count)], [[k] for k in range(count)], [], False)
    assert least * count <= sys.getsizeof(series) < 5 * least * count
    assert sys.getsizeof(ring.one) < 10_000
