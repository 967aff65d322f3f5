"""A cache that is damaged or cannot be written, and work without a compiler."""

import importlib.util
import json
import os
import subprocess
import sys

import numba
import numpy as np
import pytest
from numba.core import caching

from poisson.support import compiling

SOURCE = """
from poisson.support import compiled
@compiled()
def scale(x, factor={}):
    return x * factor
"""


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Gives the function as a new process would find it."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "loop.py").write_text(SOURCE.format(2))

    def load():
        spec = importlib.util.spec_from_file_location("loop", tmp_path / "loop.py")
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "loop", module)
        spec.loader.exec_module(module)
        return module.scale

    return load


def zeroed_in_the_middle(content):
    third = len(content) // 3
    return content[:third] + bytes(third) + content[2 * third :]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", [lambda x: b"", lambda x: x[: len(x) // 2], zeroed_in_the_middle])
def test_a_damaged_cache_heals(fresh, tmp_path, suffix, damage):
    assert fresh()(3) == 6
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert fresh()(3) == 6
    healed = fresh()
    assert healed(3) == 6 and sum(healed.stats.cache_hits.values()) == 1


def test_a_full_disk_leaves_no_stale_code(fresh, tmp_path, monkeypatch):
    def full(*_):
        raise OSError("no room")

    assert fresh()(3, 2) == 6
    (tmp_path / "loop.py").write_text(SOURCE.format(2).replace("x * factor", "x * factor + 1"))
    with monkeypatch.context() as patch:
        patch.setattr(caching.IndexDataCacheFile, "_save_data", full)
        patch.setattr(caching.IndexDataCacheFile, "flush", full)
        assert fresh()(3, 2) == 7
    assert fresh()(3, 2) == 7


def test_what_cannot_be_compiled_runs_as_python(fresh, monkeypatch, capsys):
    with monkeypatch.context() as patch:
        patch.setattr(compiling, "_SAID", [])
        scale = fresh()
        assert scale(np.array(["a"], object))[0] == "aa"
        assert scale(np.array(["b"], object), 3)[0] == "bbb"
    assert capsys.readouterr().err.count("cannot be compiled") == 1
    assert compiling.can_compile()


WORK = """
import json, numpy as np, poisson as ps
from poisson import export
from poisson.kernels import ledger
from theories.brouwer.propagator import Propagator
ledger.WORTH_LOADING = ledger.WORTH_COMPILING = ledger.WORTH_COMPILING_WORDS = 0
found = []
for options in ({}, {"field": "float"}, {"field": "float", "precision": 100}):
    f = ps.Ring("x y z", "l", **options)("1 + x + y + z*cos(l)") ** 9
    found.append(float(((f * (f + 1)).diff("x") - f * 2).evaluate(x=0.5, y=0.25, z=0.5, l=0)))
found.append(export.to_function(ps.Ring("e", "l")("1 + e cos l"))(0.5, 0))
found += Propagator().propagate([7000, 0, 0, 0, 6, 5.0], [0.0, 5000.0])[1].tolist()
print(json.dumps(found))
"""
BROKEN = """
from numba.core.dispatcher import Dispatcher
def fail(*_):
    raise RuntimeError("no executable memory")
Dispatcher.compile = fail
"""


@pytest.mark.parametrize(
    "obstacle",
    ["import os; os.environ['NUMBA_DISABLE_JIT'] = '1'", "import sys; sys.modules['numba'] = None", BROKEN],
    ids=["disabled", "absent", "broken"],
)
def test_all_work_is_done_without_a_compiler(obstacle, tmp_path, monkeypatch):
    from theories.brouwer.propagator import Propagator

    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    environment = os.environ | {"TQDM_DISABLE": "1"}
    run = subprocess.run(
        [sys.executable, "-c", obstacle + WORK], env=environment, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    (notice,) = run.stderr.splitlines()
    assert "cannot be compiled" in notice
    value = 9 * 2.25**8 * (2 * 2.25**9 + 1) - 2 * 2.25**9
    state = Propagator().propagate([7000, 0, 0, 0, 6, 5.0], 5000.0)
    assert json.loads(run.stdout) == pytest.approx([value] * 3 + [1.5, *state], rel=1e-11)


def test_the_users_own_numba_functions_still_compile():
    import poisson.kernels.compiled.jit  # noqa: F401

    scope = {}
    exec("def double(x): return 2 * x", scope)  # Like those of lambdify, it belongs to no module.
    assert numba.njit(scope["double"])(2) == 4
