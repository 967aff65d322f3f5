"""Names of a package that load on first use."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import Any


def lazy_names(
    package: str, homes: Mapping[str, str], subpackages: Sequence[str] = ()
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`. `homes` maps each name to its module within the package.

    >>> from poisson.support import lazy_names
    >>> __getattr__, __dir__ = lazy_names("json", {"JSONDecoder": "decoder"})
    >>> __getattr__("JSONDecoder")
    <class 'json.decoder.JSONDecoder'>
    """

    def find(name: str) -> Any:
        if name in homes:
            return getattr(import_module(f"{package}.{homes[name]}"), name)
        if name in subpackages:
            return import_module(f"{package}.{name}")
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    def names() -> list[str]:
        return sorted({*getattr(sys.modules[package], "__all__", ()), *homes, *subpackages})

    return find, names
