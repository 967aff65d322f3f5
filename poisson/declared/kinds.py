"""The kinds of declarations, by the name that a saved file gives each."""

from __future__ import annotations

import pkgutil

from poisson.declared.declarations import Declarations

# A kind is known by its place, so a file that needs it opens before its package has been imported.
KINDS = {
    "general": "poisson.declared.declarations:Declarations",
    "delaunay": "poisson.closed_form.declarations:KeplerianDeclarations",
}


def kind_named(name: str) -> type[Declarations]:
    """Only a listed class is ever loaded: any other name is a `KeyError`."""
    return pkgutil.resolve_name(KINDS[name])
