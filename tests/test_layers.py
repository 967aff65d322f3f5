"""The code keeps to the layers of docs/architecture.md, and the theories to the public names."""

import ast
import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pytest
from test_public_names import LISTED

import poisson

ROOT = Path(__file__).resolve().parents[1]


class Use(NamedTuple):
    """One name that a file takes from `poisson`, by an import or as an attribute of the package."""

    path: str
    line: int
    is_deferred: bool
    is_for_types: bool

    @property
    def package(self):
        name = self.path.split(".")[1]
        return getattr(poisson, name).__module__.split(".")[1] if name in poisson.__all__ else name


def documented_tables():
    """For each table under "Layers", its rows, as the names in each cell."""
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    section = page.partition("\n## Layers\n")[2].partition("\n## ")[0]
    return [
        [[re.findall(r"`(\w+)`", cell) for cell in row.split("|")[1:]] for row in table.splitlines()[2:]]
        for table in re.findall(r"(?:^\|.*\n)+", section, re.MULTILINE)
    ]


LAYERS, EXCEPTIONS = documented_tables()
RANKS = {package: rank for rank, row in enumerate(LAYERS) for package in row[0]}
ALLOWED = {(user, used) for row in EXCEPTIONS for user in row[0] for used in row[1]}


def uses(source):
    tree = ast.parse(source)
    aliases = {
        alias.asname or "poisson": alias.name if alias.asname else "poisson"
        for node in ast.walk(tree)
        if isinstance(node, ast.Import)
        for alias in node.names
        if alias.name.startswith("poisson")
    }
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module == "poisson":
            aliases |= {
                alias.asname or alias.name: f"poisson.{alias.name}"
                for alias in node.names
                if alias.name not in poisson.__all__
            }

    def visit(node, is_deferred, is_for_types):
        for path in _paths(node, aliases):
            if path.startswith("poisson.") and not path.startswith("poisson.__"):
                yield Use(path, node.lineno, is_deferred, is_for_types)
        is_deferred = is_deferred or isinstance(node, ast.FunctionDef | ast.Lambda)
        is_guard = isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
        for child in ast.iter_child_nodes(node):
            yield from visit(child, is_deferred, is_for_types or (is_guard and child in node.body))

    return list(visit(tree, False, False))


def _paths(node, aliases):
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom):
        assert not node.level, "imports are absolute"
        return [f"{node.module}.{alias.name}" for alias in node.names]
    if isinstance(node, ast.Attribute):
        head, _, rest = ast.unparse(node).partition(".")
        if head in aliases and re.fullmatch(r"[\w.]+", rest):
            return [f"{aliases[head]}.{rest}"]
    return []


@cache
def uses_under(name):
    top = ROOT / name
    files = sorted(top.rglob("*.py")) if top.is_dir() else [top.with_suffix(".py")]
    return [(file.relative_to(ROOT), use) for file in files for use in uses(file.read_text(encoding="utf-8"))]


def is_in_order(package, use):
    if use.is_for_types or use.package == package or RANKS[use.package] < RANKS[package]:
        return True
    return use.is_deferred and (package, use.package) in ALLOWED


def is_public(use):
    _, first, *rest = use.path.split(".")
    if first in LISTED["poisson"]:
        return not any(name.startswith("_") for name in rest)
    return f"poisson.{first}" in LISTED and (not rest or rest[0] in LISTED[f"poisson.{first}"])


PACKAGES = sorted(
    {file.relative_to(ROOT / "poisson").parts[0].removesuffix(".py") for file in ROOT.glob("poisson/**/*.py")}
    - {"__init__", "__main__"}
)


@pytest.mark.parametrize("package", PACKAGES)
def test_a_package_imports_only_the_layers_above_it(package):
    assert package in RANKS, "docs/architecture.md has no row for it"
    found = uses_under(f"poisson/{package}")
    assert [f"{file}:{use.line} {use.path}" for file, use in found if not is_in_order(package, use)] == []


@pytest.mark.parametrize(("package", "reached"), sorted(ALLOWED))
def test_each_listed_exception_is_needed(package, reached):
    assert RANKS[reached] >= RANKS[package]
    assert any(use.package == reached and not use.is_for_types for _, use in uses_under(f"poisson/{package}"))


def test_theories_use_only_public_names():
    assert [
        f"{file}:{use.line} {use.path}" for file, use in uses_under("theories") if not is_public(use)
    ] == []


def test_the_engine_imports_no_theory():
    imports = re.compile(r"^\s*(from|import) theories\b", re.MULTILINE)
    assert [file for file in ROOT.glob("poisson/**/*.py") if imports.search(file.read_text("utf-8"))] == []


@pytest.mark.parametrize(
    ("package", "source"),
    [
        ("files", "from poisson.tabulation.model import Table"),
        ("files", "import poisson as ps\ndef f(): return ps.Table"),
        ("declared", "def f():\n    from poisson import closed_form"),
        ("algebra", "import poisson.notation"),
    ],
)
def test_an_import_against_the_order_is_found(package, source):
    assert not all(is_in_order(package, use) for use in uses(source))


@pytest.mark.parametrize(
    "source",
    [
        "from poisson.algebra.ring import Ring",
        "from poisson.support import checks",
        "import poisson as ps\nps.elliptic.powers.in_ring",
        "from poisson import orbits\norbits.forces",
    ],
)
def test_an_internal_name_is_found(source):
    assert not all(map(is_public, uses(source)))
