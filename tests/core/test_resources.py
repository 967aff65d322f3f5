"""Memory, threads, processes, interruption, and what is compiled when."""

import os
import signal
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import poisson as ps
from poisson.kernels import product

LARGE_PRODUCT = """
import numpy as np, poisson as ps
def wide(count, reach=12):
    ring, rng = ps.Ring(angles="a b c d", field="float"), np.random.default_rng(0)
    return ring.from_arrays(rng.random(count), [], rng.integers(-reach, reach + 1, (count, 4)), False)
"""


def python(code, **environment):
    source = LARGE_PRODUCT + textwrap.dedent(code)
    return subprocess.Popen(
        [sys.executable, "-c", source],
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def output_of(code, **environment):
    process = python(code, **environment)
    output, messages = process.communicate(timeout=600)
    assert process.returncode == 0, messages
    return output.split(), messages


def scattered(count):
    rng = np.random.default_rng(0)
    return ps.Ring("x y z").from_arrays([1] * count, rng.integers(0, 10**6, (count, 3)), [], False)


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: ps.Ring("x y z t")("1 + x + y + z + t") ** 5000,
        lambda: ps.Ring("x")("1 + x") ** 10**6,
        lambda: ps.Ring("x", order=5)("3 + x") ** 10**12,
        lambda: ps.Ring()(2) ** 10**100,
        lambda: ps.Ring(angles="l")("cos(l)") ** 10**9,
        lambda: 1 / ps.Ring("e", order=10**9)("1 - e"),
        lambda: ps.exp(ps.Ring("e f", "l g", order=3000)("e*cos(l) + f*cos(g)")),
        lambda: scattered(200_000) * scattered(200_001),
    ],
)
def test_what_cannot_fit_is_refused(attempt):
    with pytest.raises(ps.LimitError):
        attempt()


def test_a_huge_power_that_truncation_keeps_small():
    ring = ps.Ring("e", order=2)
    n = 10**30
    assert ring("1 + e") ** n == 1 + n * ring["e"] + n * (n - 1) // 2 * ring["e"] ** 2


def test_the_memory_limit_can_be_set(monkeypatch):
    monkeypatch.setenv("POISSON_MEMORY_GB", "0.02")
    with pytest.raises(ps.LimitError, match=r"limit is 0\.02 GB"):
        scattered(2000) * scattered(2001)


@pytest.mark.parametrize("setting", ["POISSON_THREADS", "POISSON_MEMORY_GB"])
@pytest.mark.parametrize("value", ["0", "many", "-2"])
def test_bad_settings(setting, value, monkeypatch):
    monkeypatch.setenv(setting, value)
    monkeypatch.setattr(product.LEDGER, "is_paid", True)
    with pytest.raises(ps.PoissonError, match=setting):
        scattered(2000) * scattered(2001)


def test_small_work_loads_no_heavy_package():
    code = """
        import sys
        ps.elliptic.expand("(r/a)**-3*cos(2*f)", 30).evaluate(e=0.1, l=[1, 2])
        print(*{"numba", "sympy", "scipy", "mpmath"} & sys.modules.keys())
    """
    assert output_of(code)[0] == []


@pytest.mark.full
def test_large_work_compiles_once_and_says_so(tmp_path):
    first, second = (
        output_of("print(hash(wide(3000) ** 2))", NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2)
    )
    assert first[1].count("compiling") == 1
    assert second[1] == ""


def test_many_threads_at_once():
    ring = ps.Ring("e f", "l g", order=22)
    base = 1 / ring("1 - e*cos(l) - f*sin(l - g)")
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda n: (base + n) * (base - n), range(8)))
    assert results == [base * base - n * n for n in range(8)]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_forked_and_spawned_processes():
    code = """
        import multiprocessing, operator
        a = wide(3000)
        square = a * a
        for method in "fork", "spawn":
            with multiprocessing.get_context(method).Pool(1) as pool:
                print(pool.apply(operator.mul, (a, a)) == square)
    """
    assert output_of(code, POISSON_THREADS="2")[0] == ["True", "True"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
def test_ctrl_c_stops_a_long_product():
    """Left alone, this product takes many minutes."""
    process = python("""
        import signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        small, large = wide(3000), wide(900_000, reach=20)
        before = small * small
        threading.Timer(2, print, ["working"], {"flush": True}).start()
        try:
            large * large
        except KeyboardInterrupt:
            print(small * small == before, threading.active_count())
    """)
    try:
        assert process.stdout.readline() == "working\n"
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=30)[0].split() == ["True", "1"]
    finally:
        process.kill()


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: ps.Ring("x y z t", order=4000)("1 + x + y + z + t") ** 5000,
        lambda: 1 / ps.Ring("e m", limits={"e": 10**9, "m": 10**9})("1 - e - m"),
        lambda: ps.Ring("e", "l", order=12_000)("cos(l + e*sin(l))"),
        lambda: 1 / ps.Ring("e", "l", order=19_000)("1 - e*cos(l)"),
    ],
)
def test_a_truncation_too_wide_to_help_is_refused(attempt):
    with pytest.raises(ps.LimitError):
        attempt()


def test_a_limit_keeps_an_expansion_short_under_a_huge_order():
    e = ps.Ring("e", order=10**9, limits={"e": 2})["e"]
    assert 1 / (1 - e) == 1 + e + e**2


def test_a_thread_may_go_on_after_the_main_one():
    code = """
        import threading
        from poisson.kernels.compiled.threads import run_steps
        def work():
            threading.main_thread().join()
            print(*run_steps([lambda n=n: n * n for n in range(4)], 3))
        threading.Thread(target=work).start()
    """
    assert output_of(code)[0] == ["0", "1", "4", "9"]


def test_work_is_done_when_no_thread_can_start(monkeypatch):
    from poisson.kernels.compiled import threads

    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threads.Thread, "start", refuse)
    assert threads.run_tasks(lambda tasks, stop: (2 * x for x in tasks), [1, 2], 2, is_long=True) == [2, 4]


@pytest.mark.parametrize("field", ["rational", "float"])
def test_small_hashed_blocks_share_calls(field, monkeypatch):
    from poisson.kernels.compiled import by_hash

    ring = ps.Ring([f"x{k}" for k in range(12)], limits={"x0": 100}, field=field)
    rng = np.random.default_rng(1)
    a, b = (ring.from_arrays(rng.integers(1, 99, 500), rng.integers(0, 101, (500, 12)), [], 0) for _ in "ab")
    monkeypatch.setattr("poisson.kernels.compiled.product.WORTH_HASHING", 0)
    calls, form = [], by_hash._blocks
    monkeypatch.setattr(by_hash, "_blocks", lambda *arguments: calls.append(0) or form(*arguments))
    monkeypatch.setattr(product, "_is_for_kernels", lambda *_: True)
    hashed = a * b
    assert 0 < len(calls) < 200
    monkeypatch.setattr(product, "_is_for_kernels", lambda *_: False)
    assert hashed == a * b
