"""`help()` explains every public name, and every example in a docstring runs."""

import ast
import doctest
import inspect
import json
import re
import runpy
from collections import Counter
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from public_names import definitions, exported

import poisson

ROOT = Path(__file__).resolve().parents[1]
SOURCES = sorted([*ROOT.glob("poisson/**/*.py"), *ROOT.glob("theories/**/*.py")])
WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in SOURCES
    if ">>> " in path.read_text(encoding="utf-8")
]


def docstring(thing):
    """Its own: not a base's, nor the signature that dataclasses and named tuples put in its place."""
    text = (vars(thing).get("__doc__") if inspect.isclass(thing) else thing.__doc__) or ""
    return "" if text.startswith(f"{thing.__name__}(") else text


def test_every_public_definition_has_a_docstring():
    assert [name for name, thing in definitions().items() if not docstring(thing).strip()] == []


def test_every_public_constant_is_followed_by_its_description():
    constants = {name.rpartition(".")[2] for name, thing in exported().items() if not callable(thing)}
    bare = []
    for path in SOURCES:
        text = path.read_text(encoding="utf-8")
        if not re.search(rf"^({'|'.join(constants)}) = ", text, re.MULTILINE):
            continue
        package = ".".join(path.relative_to(ROOT).parent.parts).removesuffix(".algebra")
        body = ast.parse(text).body
        for node, after in zip(body, [*body[1:], None], strict=True):
            name = f"{package}.{ast.unparse(node.targets[0])}" if isinstance(node, ast.Assign) else None
            if name in exported() and not isinstance(after, ast.Expr):
                bare.append(name)
    assert bare == []


def most_used(count):
    """The engine's names by how often the samples of the manual and the notebooks use them."""
    pages = [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
    code = [
        block
        for page in pages
        for block in re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)
    ]
    for notebook in ROOT.glob("notebooks/*.ipynb"):
        cells = json.loads(notebook.read_text("utf-8"))["cells"]
        code += ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    uses = Counter(re.findall(r"(?<=\.)\w+|\w+(?=\()", "\n".join(code)))
    # Text does not show whose `ring` is meant, so the definitions of one name count together.
    namesakes = {}
    for name, thing in definitions().items():
        if name.startswith("poisson."):
            namesakes.setdefault(name.rpartition(".")[2], []).append(thing)
    return {name: namesakes[name] for name in sorted(namesakes, key=lambda name: (-uses[name], name))[:count]}


def test_the_hundred_most_used_names_have_examples():
    found = most_used(100)
    assert [name for name, things in found.items() if not any(">>> " in docstring(x) for x in things)] == []


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_examples_run(name, tmp_path, monkeypatch):
    """A public name's example may assume only `ps` and `np`, so that it can be pasted into a notebook."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    module, report = import_module(name), []
    public = {thing.__doc__ for thing in definitions().values()}
    tests = [test for test in doctest.DocTestFinder().find(module, globs={}) if test.examples]
    assert tests
    for test in tests:
        test.globs = {"ps": poisson, "np": np} | ({} if test.docstring in public else vars(module))
        doctest.DocTestRunner(verbose=False).run(test, out=report.append)
    assert not report, "".join(report)


def test_the_script_that_mypy_checks_also_runs():
    runpy.run_path(str(ROOT / "tests" / "typed_derivation.py"))
