from pathlib import Path

import pytest

from poisson.support import compiling


@pytest.fixture(scope="session")
def shared():
    """The folder of papers, published series and peer drivers, which is not part of the repository."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("needs the folder 'shared' beside the checkout")
    return folder


@pytest.fixture(autouse=True)
def kernels_compile():
    """The engine does without a kernel that fails to compile, which would hide the fault from the tests."""
    before = len(compiling._SAID)
    yield
    assert compiling._SAID[before:] in ([], ["NUMBA_DISABLE_JIT is set"])
