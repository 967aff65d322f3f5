"""Tables: one type for every theory, and the means to add your own (see docs/adding-a-table.md)."""

from poisson.support.settings import Setting
from poisson.tabulation.agreement import rounds_to, same_formula
from poisson.tabulation.cells import Formula
from poisson.tabulation.chapter import Chapter, Section
from poisson.tabulation.comparison import Basis, Comparison, Entry, Erratum, Status, compare
from poisson.tabulation.definition import Check, TableDefinition, Tolerance
from poisson.tabulation.model import Column, Table
from poisson.tabulation.run import Run, table
from poisson.tabulation.transcriptions import judge_formula, read_errata, read_transcription

__all__ = [
    "Basis",
    "Chapter",
    "Check",
    "Column",
    "Comparison",
    "Entry",
    "Erratum",
    "Formula",
    "Run",
    "Section",
    "Setting",
    "Status",
    "Table",
    "TableDefinition",
    "Tolerance",
    "compare",
    "judge_formula",
    "read_errata",
    "read_transcription",
    "rounds_to",
    "same_formula",
    "table",
]
