"""Docstrings are plain text, written for `help()`. This Griffe extension turns them into Markdown."""

from __future__ import annotations

import re
import textwrap

import griffe


class PlainText(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: object) -> None:
        if obj.docstring:
            obj.docstring.value = "\n\n".join(map(_paragraph, obj.docstring.value.split("\n\n")))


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
