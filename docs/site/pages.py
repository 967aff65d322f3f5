"""MkDocs hooks for the pages that are not in docs/: the README, the notebooks and the reference.

Links are written for the clone, so that they work there too, and are moved here to their place in the site.
"""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterator
from pathlib import Path

from jupyter_server_mathjax.app import STATIC_ASSETS_PATH as MATHJAX
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from nbconvert import MarkdownExporter

ROOT = Path(__file__).resolve().parents[2]
LINK = re.compile(r"(?<=\]\()[\w./-]+\.[a-z]+(?=[)#])")
OWNER = re.compile(r"^#+ `([\w.]+)`$", re.MULTILINE)
LISTED = re.compile(r"^- ([^:\n]+)", re.MULTILINE)
NAME = re.compile(r"`([\w.]+)`")


def on_config(config: MkDocsConfig) -> None:
    names = next(part["Reference"] for part in config.nav if "Reference" in part)
    packages = [{owner: f"api/{owner}.md"} for owner, _ in _sections(_read("docs/reference.md"))]
    names.insert(1, {"From the docstrings": packages})


def on_files(files: Files, config: MkDocsConfig) -> None:
    def add(place: str, **content: str | bytes) -> None:
        if replaced := files.get_file_from_path(place):
            files.remove(replaced)
        files.append(File.generated(config, place, inclusion=InclusionLevel.INCLUDED, **content))

    pages = {f"docs/{file.src_uri}": file.content_string for file in files.documentation_pages()}
    pages |= {source: _read(source) for source in ("README.md", "CHANGELOG.md", "CONTRIBUTING.md")}
    pages["tables/errata.md"] = _read("tables/errata.md")
    exporter = MarkdownExporter()
    for notebook in sorted(ROOT.glob("notebooks/*.ipynb")):
        text, made = exporter.from_filename(str(notebook), {"unique_key": notebook.stem})
        pages[f"notebooks/{notebook.name}"] = text
        for name, image in made["outputs"].items():
            add(f"notebooks/{name}", content=image)

    for source, text in pages.items():
        for target in LINK.findall(text):
            path = _from_root(source, target)
            if path not in pages and not path.startswith("docs/") and (ROOT / path).is_file():
                add(path, abs_src_path=str(ROOT / path))
        if source == "docs/reference.md":
            for owner, section in _sections(text):
                add(f"api/{owner}.md", content=_moved(_entries(owner, section), source, "api"))
            text = _linked_to_entries(text)
        add(_place(source), content=_moved(text, source, posixpath.dirname(_place(source))))

    # Jupyter's copy of MathJax goes into the site, which then needs no network.
    for asset in Path(MATHJAX).rglob("*"):
        if asset.is_file():
            add(f"mathjax/{asset.relative_to(MATHJAX).as_posix()}", abs_src_path=str(asset))


def _read(source: str) -> str:
    return (ROOT / source).read_text(encoding="utf-8")


def _from_root(source: str, target: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(source), target))


def _place(source: str) -> str:
    """Where a file of the clone stands in the site."""
    return "index.md" if source == "README.md" else source.removeprefix("docs/").replace(".ipynb", ".md")


def _moved(text: str, source: str, folder: str) -> str:
    """The text of `source`, with links that hold in this folder of the site."""
    return LINK.sub(lambda link: posixpath.relpath(_place(_from_root(source, link[0])), folder or "."), text)


def _sections(reference: str) -> Iterator[tuple[str, str]]:
    parts = OWNER.split(reference)
    return zip(parts[1::2], parts[2::2], strict=True)


def _entries(owner: str, section: str) -> str:
    """The section's prose, and an instruction to mkdocstrings for each of its names."""
    prose = [line for line in section.splitlines() if not LISTED.fullmatch(line)]
    entries = []
    for name in NAME.findall(" ".join(LISTED.findall(section))):
        entries.append(f"::: {owner}.{name}")
        # The members of these have pages of their own.
        if owner == "poisson" and name in ("Ring", "Series", "Angle", "Phase"):
            entries[-1] += "\n    options: {members: false, inherited_members: false}"
    return "\n\n".join([f"# `{owner}`", "\n".join(prose), *entries])


def _linked_to_entries(reference: str) -> str:
    for owner, section in _sections(reference):
        linked = LISTED.sub(lambda line, at=owner: NAME.sub(rf"[`\1`][{at}.\1]", line[0]), section)
        reference = reference.replace(f"`{owner}`{section}", f"`{owner}`{linked}")
    return reference
