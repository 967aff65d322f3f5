"""Docstrings are plain text, written for `help()`. This Griffe extension turns them into Markdown."""

from __future__ import annotations

import pkgutil
import re
import textwrap

import griffe


class PlainText(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: object) -> None:
        if obj.docstring:
            obj.docstring.value = "\n\n".join(map(_paragraph, obj.docstring.value.split("\n\n")))

    def on_class_members(self, *, cls: griffe.Class, **_: object) -> None:
        """The methods for NumPy are made by a function, so they are not found by reading the source."""
        if cls.module.path == "poisson.algebra.habits":
            for name, method in vars(pkgutil.resolve_name(cls.path)).items():
                if not name.startswith("_") and name not in cls.members:
                    cls.set_member(name, griffe.Function(name, docstring=griffe.Docstring(method.__doc__)))


def _paragraph(text: str) -> str:
    example = re.search(r"^ *>>> ", text, re.MULTILINE)
    if example:
        code = textwrap.dedent(text[example.start() :])
        return f"{_paragraph(text[: example.start()])}\n```pycon\n{code}\n```"
    if text.startswith("    "):
        return text
    # Outside code, e**2 is a power and not bold type.
    text = re.sub(r"(`[^`]*`)|[*_\[\]$]", lambda found: found[1] or f"\\{found[0]}", text)
    return re.sub(r"\A([^-].*:)\n(?=- )", r"\1\n\n", text, flags=re.DOTALL)
