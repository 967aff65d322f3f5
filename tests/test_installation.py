"""The package works away from its checkout: from a wheel, from git, beside PyTables, and read-only."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]

pytestmark = pytest.mark.full


def run(*command, cwd, **environment):
    clean = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=clean | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_copy_regenerates_and_checks(source, tmp_path):
    run(sys.executable, "-m", "venv", "venv", cwd=tmp_path)
    python, poisson = (tmp_path / "venv" / "bin" / name for name in ("python", "poisson"))
    requirement = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        run("git", "clone", ROOT, "clone", cwd=tmp_path)
        run(python, "-m", "pip", "wheel", "--no-deps", "./clone", cwd=tmp_path)
        shutil.rmtree(tmp_path / "clone")
        (requirement,) = tmp_path.glob("*.whl")
    run(python, "-m", "pip", "install", "--only-binary", ":all:", requirement, "tables", cwd=tmp_path)

    # Regenerating runs every check, so one theory is enough to try `check` itself.
    assert "PASSED" in run(poisson, "regenerate", cwd=tmp_path)
    assert "PASSED" in run(poisson, "check", "cayley", cwd=tmp_path)
    assert {path.name for path in (tmp_path / "tables").iterdir()} == {
        path.name for path in (ROOT / "tables").iterdir()
    }
    run(python, "-c", "import poisson, tables; tables.open_file('x.h5', 'w').close()", cwd=tmp_path)


def test_kernels_work_where_nothing_can_be_written(tmp_path):
    """A file in the place of each cache folder stops even root from writing there."""
    shutil.copytree(ROOT / "poisson", tmp_path / "poisson", ignore=shutil.ignore_patterns("__pycache__"))
    for package in (tmp_path / "poisson").rglob("__init__.py"):
        (package.parent / "__pycache__").touch()
    blocked = tmp_path / "blocked"
    blocked.touch()
    code = """
import sys, poisson as ps
s = ps.Ring("x y z")("1 + x + y + z") ** 22
print(ps.__file__, len(s * s), "numba" in sys.modules)
"""
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    output = run(sys.executable, "-c", code, cwd=tmp_path, **homes)
    assert output.split() == [str(tmp_path / "poisson" / "__init__.py"), "16215", "True"]
    assert not list(tmp_path.rglob("*.nbi"))
