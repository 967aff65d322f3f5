"""Typesetting LaTeX into a PDF file, with the user's pdflatex."""

from __future__ import annotations

import re
import shutil
from pathlib import Path

from poisson.errors import PoissonError
from poisson.support.writing import FilePath, as_path, write_atomically

# Contents, references and the widths of a longtable's columns each settle one pass late.
MOST_PASSES = 3
_PROGRAM = "pdflatex"


def is_pdf(path: FilePath) -> bool:
    return as_path(path).suffix.lower() == ".pdf"


def require_pdflatex() -> str:
    program = shutil.which(_PROGRAM)
    if program is None:
        raise PoissonError(f"a PDF needs {_PROGRAM}, which is not installed; write a .tex file instead")
    return program


def write_pdf(path: FilePath, latex: str) -> None:
    """Typeset a whole document, or a table on a page of its own. A failure leaves the file untouched."""
    import subprocess
    from tempfile import TemporaryDirectory

    command = [require_pdflatex(), "-interaction=batchmode", "-halt-on-error", "-no-shell-escape", "page.tex"]
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "page.tex").write_text(_as_document(latex), encoding="utf-8")
        for _ in range(MOST_PASSES):
            finished = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True)
            log = _text(folder / "page.log") or finished.stderr.decode(errors="replace")
            if finished.returncode or not (folder / "page.pdf").is_file():
                raise PoissonError(f"{_PROGRAM} could not make {as_path(path)}: {_first_error(log)}")
            if "Rerun" not in log and not (folder / "page.toc").exists():
                break
        write_atomically(path, (folder / "page.pdf").read_bytes())


def _as_document(latex: str) -> str:
    if re.search(r"^\\documentclass", latex, re.MULTILINE):
        return latex
    needs = re.match(r"% Needs (\\usepackage.*)", latex)
    return "\n".join(
        [
            r"\documentclass[a4paper]{article}",
            r"\usepackage[margin=20mm]{geometry}",
            r"\usepackage{amsmath,amssymb}",
            needs[1] if needs else "",
            r"\begin{document}",
            latex,
            r"\end{document}",
        ]
    )


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""


def _first_error(log: str) -> str:
    found = re.search(r"^! (.*)", log, re.MULTILINE)
    return found[1] if found else "it wrote no page"
