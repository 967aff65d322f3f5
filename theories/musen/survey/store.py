"""The finished points of a survey, one whole file each, so that a kill at any moment damages nothing."""

from __future__ import annotations

import json
import typing
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from poisson import PoissonError
from poisson.plugins import require_writable, write_atomically
from theories.musen.survey.grid import Point
from theories.musen.survey.report import Finding

# Raise it when a record changes its fields or their meaning, and go on reading the earlier ones.
FORMAT = 1


def installed_version() -> str:
    return version("poisson-series")


class Store:
    """Each file carries its settings, so that even a point copied in from another survey is noticed."""

    def __init__(self, folder: Path, settings: Mapping[str, Any]) -> None:
        self._folder = folder / "points"
        self._settings = dict(settings)
        self._field_types = typing.get_type_hints(Finding)
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise PoissonError(f"cannot keep a survey in {folder}: {error.strerror}") from error
        require_writable(self._folder / "point.json")

    def load(self) -> dict[Point, Finding]:
        return dict(map(self._read, sorted(self._folder.glob("a*.json"))))

    def save(self, point: Point, finding: Finding) -> None:
        # The package's version is only a record of what computed the point.
        settings = {**self._settings, "version": installed_version()}
        record = {
            "format": FORMAT,
            "point": point._asdict(),
            "finding": finding._asdict(),
            "settings": settings,
        }
        name = f"a{point.a0:.12g}_e{point.e0:.12g}_I{point.I0:.12g}.json"
        write_atomically(self._folder / name, json.dumps(record, indent=1) + "\n")

    def _read(self, path: Path) -> tuple[Point, Finding]:
        try:
            record = dict(json.loads(path.read_bytes()))
        except (ValueError, TypeError):
            record = {}
        # The first release wrote format 1 without saying so.
        format = record.get("format", 1)
        if type(format) is int and format > FORMAT:
            raise PoissonError(
                f"{path} has survey format {format}, and this poisson-series reads up to {FORMAT}: upgrade it"
            )
        try:
            point, finding = Point(**record["point"]), Finding(**record["finding"])
            settings = dict(record["settings"])
            settings.pop("version", None)
            is_sound = all(isinstance(value, float) for value in point) and all(
                isinstance(getattr(finding, name), kind) for name, kind in self._field_types.items()
            )
        except (ValueError, TypeError, KeyError):
            is_sound = False
        if not is_sound or format != FORMAT:
            raise PoissonError(f"{path} is damaged; delete it, and the point will be computed again")
        for name in self._settings | settings:
            saved, wanted = settings.get(name), self._settings.get(name)
            if saved != wanted:
                raise PoissonError(
                    f"{path} was computed with {name} = {saved}, not {wanted}, "
                    "and a survey does not mix settings: repeat the earlier ones, or choose another folder"
                )
        return point, finding
