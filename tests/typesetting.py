"""Compiling LaTeX with pdflatex, for tests that are skipped where it is absent."""

import re
import shutil
import subprocess

import pytest

HAS_PDFLATEX = shutil.which("pdflatex") is not None
needs_pdflatex = pytest.mark.skipif(not HAS_PDFLATEX, reason="needs pdflatex")


def article(fragment):
    """The narrowest page that a table's LaTeX is meant for, with the packages that it asks for."""
    packages = re.match(r"% Needs (.*)", fragment)[1]
    return f"\\documentclass{{article}}\n{packages}\n\\begin{{document}}\n{fragment}\\end{{document}}\n"


def typesetting_faults(source, folder, passes=2):
    """The errors, overfull boxes and missing characters in the log of the last pass."""
    (folder / "page.tex").write_text(source, encoding="utf-8")
    command = ["pdflatex", "-interaction=batchmode", "-halt-on-error", "-no-shell-escape", "page.tex"]
    for _ in range(passes):
        status = subprocess.run(command, cwd=folder, capture_output=True, timeout=600).returncode
    log = (folder / "page.log").read_text(errors="replace")
    faults = re.findall(r"^(?:! .*\n.*|Overfull .*|Missing character.*)", log, flags=re.MULTILINE)
    return faults or ([f"pdflatex exited with {status}"] if status else [])


def needs_class(name):
    search = ["kpsewhich", f"{name}.cls"]
    is_there = HAS_PDFLATEX and subprocess.run(search, capture_output=True).returncode == 0
    return pytest.mark.skipif(not is_there, reason=f"needs pdflatex and the class {name}")
