"""The book: one stand-alone LaTeX document, with a chapter for each theory and then the errata."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from poisson.notation.latex import escape
from poisson.tabulation import errata_latex
from poisson.tabulation.catalogue import Catalogue, checks_of
from poisson.tabulation.chapter import Chapter
from poisson.tabulation.comparison import Comparison
from poisson.tabulation.model import Table
from poisson.tabulation.pages import TEXT_WIDTH, pages

FILE_NAME = "all-tables.tex"

_OPENING = r"""% Written by `poisson regenerate`. Run pdflatex three times, for contents and column widths.
\documentclass[a4paper,fleqn]{report}
\usepackage[margin=20mm,headsep=6mm]{geometry}
\usepackage{amsmath,amssymb,longtable,multicol}
\allowdisplaybreaks
\raggedbottom
\raggedcolumns
\pagestyle{myheadings}
\setlength{\parindent}{0pt}
\setlength{\mathindent}{1em}
\setlength{\columnsep}{20pt}
\setcounter{tocdepth}{1}
\makeatletter
\renewcommand{\@makechapterhead}[1]{{\raggedright\LARGE\bfseries\boldmath\thechapter\quad #1\par}\bigskip}
\renewcommand{\@makeschapterhead}[1]{{\LARGE\bfseries #1\par}\bigskip}
\renewcommand{\l@section}{\@dottedtocline{1}{1.5em}{2.8em}}
\renewcommand{\section}{\@startsection{section}{1}{0pt}{-3.5ex plus -1ex}{.5ex}%
  {\raggedright\large\bfseries\boldmath}}
\makeatother
\renewcommand{\chaptermark}[1]{\markright{\thechapter\quad #1}}
% A longtable would otherwise leave its heading alone at the foot of a page.
\newcommand{\roomfor}[1]{\par\penalty0 \ifdim\dimexpr\pagegoal-\pagetotal\relax<#1\textheight\clearpage\fi}
\newcommand{\tablesection}[2]{\section{#1}{\footnotesize\ttfamily poisson table #2\par}\nobreak\smallskip}
\newcommand{\tablecaption}[1]{{\emergencystretch=4em #1\par}\nobreak}
\newcommand{\parttitle}[1]{\par\smallskip{\raggedright\itshape\strut #1\par}\nobreak}
\newcommand{\sourcetitle}[1]{\par\medskip{\raggedright\bfseries\boldmath #1\par}\nobreak}
\newcommand{\beyond}{\addtocontents{toc}{\protect\nopagebreak\protect\hspace*{1.5em}%
  \protect\emph{Beyond the print}\protect\par\protect\nopagebreak}}
% A table across one of several columns, with its alignments and the stretch of its rows.
\newenvironment{block}[2]{\setlength{\tabcolsep}{2pt}\renewcommand{\arraystretch}{#2}\noindent
  \begin{tabular*}{\linewidth}[t]{@{\extracolsep{\fill}}#1@{}}}{\end{tabular*}\par\bigbreak}
\begin{document}
\begin{titlepage}
\vspace*{50mm}
{\centering{\Huge\bfseries Tables of celestial mechanics\par}\bigskip
{\Large derived with \texttt{poisson-series}\par}}
\vspace{25mm}
\begin{quote}
Each chapter follows one source. It gives first the tables and formulas that the source prints, and then
those that go beyond it. They are derived, not copied, except where a caption says that it quotes the print.
The last chapter says how the printed entries compare with the derived ones.

\medskip
Under each title is the command that derives the table, at this or at other settings. Its CSV and JSON files
have every row and every digit.
\end{quote}
\end{titlepage}
\tableofcontents
"""
_SECTION = re.compile(r"^% begin (\S+ \S+)\n(.*?)^% end \1$", re.MULTILINE | re.DOTALL)
_OTHERS = Chapter("Other tables")


def table_section(table: Table, chapter: Chapter | None) -> dict[str, str]:
    return {f"table {table.name}": pages(table, chapter.section(table.name) if chapter else None)}


def errata_section(comparison: Comparison) -> dict[str, str]:
    heading = rf"\roomfor{{0.12}}\sourcetitle{{{escape(comparison.source)}}}"
    return {f"errata {comparison.name}": f"{heading}\n{errata_latex.section(comparison, TEXT_WIDTH)}"}


def sections(document: str) -> dict[str, str]:
    """The text of each section, by "table NAME" or "errata NAME"."""
    return dict(_SECTION.findall(document))


def assemble(parts: Mapping[str, str], catalogue: Catalogue) -> str:
    """The document. Sections that belong to no installed table come last, under a heading of their own."""
    unused = dict(sorted(parts.items()))

    def taken(keys: Iterable[str]) -> list[str]:
        return [f"% begin {key}\n{unused.pop(key)}% end {key}\n" for key in list(keys) if key in unused]

    body, errata = [], []
    for chapter, names in _chapters(catalogue).items():
        printed = taken(f"table {each.table}" for each in chapter.printed)
        further = taken(f"table {name}" for name in [*(each.table for each in chapter.further), *names])
        if printed or further:
            divider = [r"\beyond"] if printed and further else []
            body += [_chapter_opening(chapter), *printed, *divider, *further]
        checks = checks_of(catalogue.definitions[name] for name in names)
        errata += _under(_errata_heading(chapter), taken(f"errata {check.name}" for check in checks))
    body += _under(_chapter_opening(_OTHERS), taken(key for key in unused if key.startswith("table")))
    errata += _under(_errata_heading(_OTHERS), taken(unused))
    errata = _under("\\chapter{Errata}\n" + errata_latex.opening(), errata)
    return "\n".join([_OPENING, *body, *errata, "\\end{document}\n"])


def _under(heading: str, parts: list[str]) -> list[str]:
    return [heading, *parts] if parts else []


def _chapters(catalogue: Catalogue) -> dict[Chapter, list[str]]:
    """The tables of each chapter. A theory that declares no chapter gets one under its own name."""
    theories = {name: theory for theory, names in catalogue.theories.items() for name in names}
    chapters: dict[Chapter, list[str]] = {}
    for name, definition in catalogue.definitions.items():
        chapter = definition.chapter or Chapter(escape(theories.get(name, "Tables")))
        chapters.setdefault(chapter, []).append(name)
    return chapters


def _chapter_opening(chapter: Chapter) -> str:
    paragraphs = [
        rf"\tablecaption{{{text}}}\medskip" for text in (chapter.reference, chapter.notation) if text
    ]
    return "\n".join([rf"\chapter{{{chapter.title}}}", *paragraphs]) + "\n"


def _errata_heading(chapter: Chapter) -> str:
    return rf"\roomfor{{0.2}}\section{{{chapter.title}}}"
