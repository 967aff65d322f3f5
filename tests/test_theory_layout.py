"""Theories are built alike, and what a released version pickled still opens."""

import pickle
import pkgutil
from importlib.util import find_spec

import pytest

from poisson.tabulation.catalogue import discover

PAPERS = ["brouwer.paper", "cayley", "fisher_1963", "fisher_lunisolar", "musen", "popovic"]


@pytest.mark.parametrize("package", PAPERS)
def test_a_theory_has_a_file_for_each_role(package):
    roles = ["definitions", "notation", "tables", "checks", "printed"] + ["derivation"] * (
        package != "cayley"
    )
    assert [role for role in roles if find_spec(f"theories.{package}.{role}") is None] == []


def test_every_section_of_a_chapter_names_one_of_its_tables():
    definitions = discover().definitions
    for chapter in {each.chapter for each in definitions.values() if each.chapter}:
        for section in (*chapter.printed, *chapter.further):
            assert definitions[section.table].chapter == chapter


@pytest.mark.parametrize(
    ("old", "new", "name"),
    [
        ("cayley.expansions", "cayley.tables", "_by_radius_function"),
        ("popovic.approximations", "popovic.derivation", "Approximation"),
        ("fisher_lunisolar.development", "fisher_lunisolar.derivation", "Development"),
        ("musen.solver", "musen.derivation", "solve"),
    ],
)
def test_a_pickle_finds_what_has_moved(old, new, name):
    found = pickle.loads(f"ctheories.{old}\n{name}\n.".encode())
    assert found is pkgutil.resolve_name(f"theories.{new}:{name}")
