"""Times the package on a workload, and holds its totals against a separate count."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import peers
from comparing import Options
from engines import ENGINES, Engine
from package import Project, new_project
from workloads import STRATA, Workload


def base_workload(options: Options) -> Workload:
    return Workload(options.size(1_000_000))


def in_turn(rounds: int, *timers: Callable[[], float]) -> list[float]:
    """Each timer's median. They take turns, since a shared machine's speed can double within minutes."""
    seconds = [[timer() for timer in timers] for _ in range(rounds)]
    return [median(of_one_timer) for of_one_timer in zip(*seconds, strict=True)]


@contextmanager
def checked_project(
    workload: Workload, engine_name: str = "duckdb", of_release: bool = False
) -> Iterator[tuple[Project, Path, peers.Totals]]:
    """A new project and database, the file of its cohort, and the totals that the block's build must give."""
    with (
        workload.generated() as cohort,
        ENGINES[engine_name](cohort) as engine,
        new_project(workload.variables(), engine, of_release) as project,
    ):
        expected = peers.totals(cohort, repeats=workload.episodes_of_one_subject > 0)
        yield project, cohort, expected
        check_totals(workload, engine, expected)


def full_then_cached(project: Project) -> list[Callable[[], float]]:
    """Timers of `dbt run`, with a full parse and with a cached one."""
    return [lambda: project.dbt("run").seconds, lambda: project.dbt("run", cached_parse=True).seconds]


def first_run(workload: Workload, engine_name: str = "duckdb", command: str = "run", of_release: bool = False) -> float:
    """Seconds for one command in a new project and database."""
    with checked_project(workload, engine_name, of_release) as (project, *_):
        return project.dbt(command).seconds


def check_totals(workload: Workload, engine: Engine, expected: peers.Totals) -> None:
    """Every study, unit of time and stratification must add up to the same."""
    found = engine.rows(
        "select sum(events), sum(person_days) from epi.epi__incidence_rate group by study, interval_unit, stratified_by"
    )
    groups = workload.studies * len(workload.intervals) * (len(STRATA[workload.strata]) + 1)
    if found != [expected] * groups:
        sys.exit(f"The totals disagree: {found} against {groups} times {expected}.")
