"""Benchmarks. Each compares times taken in this run, and reports none whose totals disagree with a peer's."""

import argparse
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import peers
from engines import ENGINES
from package import time_dbt
from workloads import Timing, Workload

BASE = Workload()


@contextmanager
def generated(workload: Workload) -> Iterator[Path]:
    print(workload, flush=True)
    with tempfile.TemporaryDirectory() as folder:
        cohort = Path(folder) / "cohort.duckdb"
        workload.generate(cohort)
        yield cohort


def check_agreement(ours: Timing, events: int, person_days: int) -> None:
    if (ours.events, ours.person_days) != (events, person_days):
        sys.exit(f"The totals disagree: {ours} against {events} events in {person_days} person-days.")


@cache
def measure(workload: Workload, engine_name: str = "duckdb", command: str = "run") -> Timing:
    # Most ratios rest on one time, so that is the median of three.
    is_base = (workload, engine_name, command) == (BASE, "duckdb", "run")
    timings = []
    for _ in range(3 if is_base else 1):
        with generated(workload) as cohort:
            with ENGINES[engine_name](cohort) as engine:
                timings.append(time_dbt(command, workload, engine))
            check_agreement(timings[-1], *peers.totals(cohort, repeats=workload.episodes_of_one_subject > 0))
    return sorted(timings, key=lambda timing: timing.seconds)[len(timings) // 2]


def compare(name: str, timing: Timing, base: Timing) -> None:
    print(f"=> {name}: {timing.seconds:.1f} s against {base.seconds:.1f} s, ratio {timing.seconds / base.seconds:.2f}")


def against_peers() -> None:
    if shutil.which("Rscript") is None:
        sys.exit("This needs R with its survival package (on Debian, r-cran-survival).")
    ours = measure(BASE)
    with generated(BASE) as cohort:
        for name, peer in [("survival::pyears", peers.pyears), ("a DuckDB range join", peers.range_join)]:
            theirs = peer(cohort)
            check_agreement(ours, theirs.events, theirs.person_days)
            compare(f"{name} against dbt_epi", theirs, ours)
    print(f"   All three find {ours.events:,} events in {ours.person_days:,} person-days.")


def growth() -> None:
    for workload in [Workload(outcomes=100), Workload(subjects=10_000_000), Workload(17_500_000, 2, "year")]:
        compare(f"{workload} against {BASE}", measure(workload), measure(BASE))


def shapes() -> None:
    for workload in [Workload(interval="day"), Workload(studies=10)]:
        compare(f"{workload} against {BASE}", measure(workload), measure(BASE))
    few, many = (Workload(subjects=1000, episodes_of_one_subject=count) for count in (10_000, 1_000_000))
    compare(f"{many} against {few}", measure(many), measure(few))


def data_tests() -> None:
    compare("dbt build against dbt run", measure(BASE, command="build"), measure(BASE))


def other_engines() -> None:
    for engine in ["postgres", "spark"]:
        compare(f"{engine} against duckdb", measure(BASE, engine), measure(BASE))


BENCHMARKS = {"peers": against_peers, "growth": growth, "shapes": shapes, "tests": data_tests, "engines": other_engines}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(BENCHMARKS)}; all but the last by default")
    names = parser.parse_args().names or list(BENCHMARKS)[:-1]
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark called {', '.join(unknown)}")
    for chosen in names:
        BENCHMARKS[chosen]()
