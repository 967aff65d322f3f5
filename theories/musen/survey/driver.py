"""A survey from start to finish."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

from poisson import PoissonError
from poisson.plugins import read_settings
from poisson.progress import progress_bar
from poisson.tabulation import Setting, Table
from theories.musen.survey.grid import SETTINGS, Axis, Point, read_grid
from theories.musen.survey.report import tabulate

WORKERS = Setting("workers", None, kind=int, minimum=1, maximum=1024)


def run(
    a0: Axis,
    e0: Axis,
    I0: Axis,
    *,
    folder: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    **settings: Any,
) -> Table:
    """Examine the lunar satellite of every combination of `a0` (km), `e0` and `I0` (degrees).

    Each is a number, several, or the text "FIRST:LAST:STEP". Finished points are saved in `folder`, and those
    found there are not computed again. The work is done by `workers` local processes, one a core by default,
    or by the Dask cluster at the address `scheduler`.
    """
    return survey_points(read_grid(a0, e0, I0), settings, folder, workers, scheduler)


def survey_points(
    points: list[Point],
    given: Mapping[str, Any],
    folder: str | os.PathLike[str] | None,
    workers: int | None,
    scheduler: str | None,
) -> Table:
    from theories.musen.survey.store import Store
    from theories.musen.survey.workers import core_count, in_local_processes, in_this_process, on_cluster

    settings = read_settings("the survey", SETTINGS, given)
    workers = WORKERS.read(workers)
    if scheduler is not None and workers is not None:
        raise PoissonError("give workers or a scheduler, not both: a Dask cluster has its own workers")
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise PoissonError(f"the scheduler is an address such as tcp://HOST:8786, not {scheduler!r}")

    store = None if folder is None else Store(Path(folder), settings)
    findings = store.load() if store else {}
    missing = [point for point in points if point not in findings]
    count = min(workers or core_count(), len(missing))
    if missing and scheduler:
        results = on_cluster(missing, settings, scheduler.strip())
    elif count > 1:
        results = in_local_processes(missing, settings, count)
    else:
        results = in_this_process(missing, settings)

    description = f"survey, after {len(points) - len(missing)} saved points" if findings else "survey"
    with closing(results), progress_bar(description, total=len(missing), unit="orbit") as bar:
        for point, finding in results:
            if store:
                store.save(point, finding)
            findings[point] = finding
            bar.update()
    return tabulate({point: findings[point] for point in points}, settings)
