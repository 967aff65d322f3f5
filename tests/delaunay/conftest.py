from functools import cache

import pytest

from theories import delaunay


@pytest.fixture(scope="session")
def solved():
    """`delaunay.solve`, which derives each order once."""
    return cache(delaunay.solve)
