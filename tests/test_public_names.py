"""The reference lists every public name, and no name that does not exist."""

import pkgutil
import re
from importlib import import_module
from pathlib import Path

import pytest

import poisson
import theories

REFERENCE = Path(__file__).resolve().parents[1] / "docs" / "reference.md"
CLASSES = ["poisson.Ring", "poisson.Series", "poisson.Angle", "poisson.Phase"]
INTERNAL = ("poisson.algebra", "poisson.kernels", "poisson.storage")


def packages(top):
    yield top.__name__
    for found in pkgutil.iter_modules(top.__path__, f"{top.__name__}."):
        if found.ispkg and found.name not in INTERNAL:
            yield from packages(import_module(found.name))


def listed_names():
    """Under each heading that names a package or a class, the names in its list, before any colon."""
    parts = re.split(r"^#+ `([\w.]+)`$", REFERENCE.read_text(encoding="utf-8"), flags=re.MULTILINE)
    return {
        owner: {
            name
            for cell in re.findall(r"^- ([^:\n]+)", text, re.MULTILINE)
            for name in re.findall(r"`([\w.]+)`", cell)
        }
        for owner, text in zip(parts[1::2], parts[2::2], strict=True)
    }


LISTED = listed_names()


@pytest.mark.parametrize("owner", sorted({*packages(poisson), *packages(theories), *CLASSES, *LISTED}))
def test_the_reference_lists_exactly_the_public_names(owner):
    found = pkgutil.resolve_name(owner)
    if owner in CLASSES:
        public = {name for name in dir(found) if not name.startswith("_")}
    else:
        public = set(getattr(found, "__all__", ()))
    listed = LISTED.get(owner, set())
    in_modules = {name for name in listed if "." in name}
    assert listed - in_modules == public
    assert all(callable(pkgutil.resolve_name(f"{owner}.{name}")) for name in in_modules)
