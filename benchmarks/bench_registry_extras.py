"""What life tables and rolling years add to the registry."""

import sys
import tempfile
from pathlib import Path
from typing import Any

from bench_census import OUTCOMES, VARIABLES, generate
from comparing import Options
from engines import ENGINES, query
from measuring import full_then_cached, in_turn
from package import new_project

# One of the five outcomes stands for death.
KEYS = {"deaths": OUTCOMES[0], "lifetime_risk": True}
SIZES = """
    select count(*), (select count(*) from epi.epi__life_expectancy) + (select count(*) from epi.epi__lifetime_risk)
    from epi.epi__incidence_rate where age_from is not null
"""

ROLLING = {"intervals": ["year", "rolling 5 years"]}
# Each window's events, less those of its five years.
MISMATCHES = """
    with totals as (
        select interval_unit, interval_start, interval_end, sum(events) as events
        from epi.epi__incidence_rate where stratified_by = 'overall' group by all
    )
    select windows.events - sum(years.events)
    from totals as windows
    inner join totals as years on years.interval_start between windows.interval_start and windows.interval_end
    where windows.interval_unit != 'year' and years.interval_unit = 'year'
    group by windows.interval_start, windows.events
"""


def seconds_with(keys: dict[str, Any], file: Path, rounds: int) -> float:
    """With a cached parse."""
    variables: dict[str, Any] = dict(VARIABLES)
    variables["epi_studies"] = {name: study | keys for name, study in variables["epi_studies"].items()}
    with ENGINES["duckdb"](file) as engine, new_project(variables, engine) as project:
        return in_turn(rounds, *full_then_cached(project))[1]


def registry_extras(options: Options) -> None:
    """The registry with life tables for every place and year, and with every window of five years, against it alone."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "registry.duckdb"
        generate(file, options)
        alone, with_tables = (seconds_with(keys, file, options.rounds) for keys in ({}, KEYS))
        [(cells, rows)] = query(file, SIZES)
        with_windows = seconds_with(ROLLING, file, options.rounds)
        mismatches = query(file, MISMATCHES)
    if cells != rows:
        sys.exit(f"The life tables have {rows:,} rows for {cells:,} cells.")
    if set(mismatches) != {(0,)}:
        sys.exit("The windows' events are not those of their years.")
    options.compare(f"the registry with {rows:,} rows of life tables, against it", with_tables, alone, at_most=1.5)
    options.compare(f"the registry with {len(mismatches)} windows, against it", with_windows, alone, at_most=1.5)


PARTS = {"registry_extras": registry_extras}
