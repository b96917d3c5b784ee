"""The command and Python, against the release's."""

import csv
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from datetime import date, timedelta
from pathlib import Path
from statistics import median

import duckdb
from comparing import Options
from package import PACKAGE, unpack_release

SUBJECTS = 1000
CONFIG = """
epi_subjects: {from: cohort, columns: {subject_id: id}}
epi_observation_periods: {from: cohort, columns: {subject_id: id, start_date: entered, end_date: left}}
epi_episodes: {from: cohort, condition: stroke, columns: {subject_id: id, onset_date: stroke_on}}
epi_studies: {main: {strata: [sex]}}
"""
# The first call's time has the package's imports in it. The later ones ask other questions.
CALLS = """
import json, statistics, time, pandas
frame, seconds = pandas.read_csv("cohort.csv"), []
for by in ["sex", "region", "sex", "region"]:
    started = time.perf_counter()
    import dbt_epi
    rates = dbt_epi.rates(frame, entry="entered", exit="left", event="stroke", by=by)
    seconds.append(time.perf_counter() - started)
totals = int(rates.events.sum()), round(rates.person_time.sum() * 365.25)
print(json.dumps([seconds[0], statistics.median(seconds[1:]), *totals]))
"""
# Each subject is observed for 1,000 days, and the first of its two episodes, on the 500th, is of one of 100 conditions.
LARGE_FILES = {
    "subjects": "select n as subject_id, date '1930-01-01' + (n % 25000)::int as birth_date, n % 2 as sex from people",
    "observation_periods": "select n as subject_id, entered as start_date, entered + 999 as end_date from people",
    "episodes": """select n as subject_id, 'c' || n % 100 as condition, entered + later as onset_date
        from people, (values (499), (800)) as onsets (later)""",
}
LARGE_CONFIG = "epi_studies: {main: {intervals: [month, overall], age_groups: [45, 65], strata: [[age_group, sex]]}}"


def write_cohort(folder: Path) -> tuple[int, int]:
    """Returns its events and person-days."""
    chance, events, days = random.Random(1), 0, 0
    with (folder / "cohort.csv").open("w", newline="") as file:
        write = csv.writer(file).writerow
        write(["id", "sex", "region", "entered", "left", "stroke", "stroke_on"])
        for number in range(SUBJECTS):
            entered, length = date(2010, 1, 1) + timedelta(chance.randrange(1800)), chance.randrange(2, 1800)
            left, stroke = entered + timedelta(length - 1), chance.random() < 0.2
            groups = chance.choice("FM"), chance.choice("NESW")
            write([number, *groups, entered, left, int(stroke), left if stroke else ""])
            events, days = events + stroke, days + length
    (folder / "epi.yml").write_text(CONFIG)
    return events, days


def python(arguments: list[str], checkout: Path, folder: Path, cache: Path) -> tuple[float, str]:
    environment = {"PYTHONPATH": str(checkout / "src"), "EPI_CACHE_DIR": str(cache), "DO_NOT_TRACK": "1"}
    environment["PYTHONDONTWRITEBYTECODE"] = ""  # an installed package is compiled
    started = time.perf_counter()
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=os.environ | environment, capture_output=True, text=True
    )
    if done.returncode != 0:
        sys.exit(done.stdout + done.stderr)
    return time.perf_counter() - started, done.stdout


def command(checkout: Path, folder: Path, cache: Path, totals: tuple[int, int]) -> float:
    with tempfile.TemporaryDirectory() as out:
        seconds, _ = python(["-m", "dbt_epi", "run", "--out", out], checkout, folder, cache)
        with Path(out, "incidence_rate.csv").open(newline="") as file:
            rows = [row for row in csv.DictReader(file) if row["interval_unit"] == row["stratified_by"] == "overall"]
    check((sum(int(row["events"]) for row in rows), sum(int(row["person_days"]) for row in rows)), totals)
    return seconds


def check(found: tuple[int, int], totals: tuple[int, int]) -> None:
    if found != totals:
        sys.exit(f"The totals disagree: {found} against {totals}.")


def start_up(options: Options) -> None:
    """`dbt-epi run` and `dbt_epi.rates` on 1,000 subjects, against the release with its cache warm."""
    times: dict[tuple[Path, str], list[float]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as name:
        folder, release, cache = Path(name, "study"), Path(name, "release"), Path(name, "cache")
        folder.mkdir()
        totals = write_cohort(folder)
        unpack_release(release)
        for number in range(options.rounds + 1):
            for checkout in (release, PACKAGE):
                seconds = command(checkout, folder, cache, totals)
                first, later, events, days = json.loads(python(["-c", CALLS], checkout, folder, cache)[1])
                check((events, days), totals)
                if number > 0:  # the first round fills the caches
                    for key, each in {"run": seconds, "first": first, "later": later}.items():
                        times[checkout, key].append(each)
            times[PACKAGE, "cold"].append(command(PACKAGE, folder, Path(name, f"empty {number}"), totals))
    for label, key, target in [
        ("a first call of rates", "first", 5),
        ("a later call of rates", "later", 4),
        ("`dbt-epi run`", "run", 2),
    ]:
        theirs, ours = (median(times[checkout, key]) for checkout in (release, PACKAGE))
        options.compare(f"{label}, the release against this", theirs, ours, at_least=target)
    options.compare("`dbt-epi run` with an empty cache against a warm one", median(times[PACKAGE, "cold"]), ours)


def large_files(options: Options) -> None:
    """`dbt-epi run` on CSV files of a million subjects, with dates such as 31.12.2019, against the release's."""
    subjects = max(100, options.size(1_000_000))
    totals = subjects, subjects * (100 * 1000 - 500)
    with tempfile.TemporaryDirectory() as name, duckdb.connect() as connection:
        folder, release, cache = Path(name, "study"), Path(name, "release"), Path(name, "cache")
        folder.mkdir()
        unpack_release(release)
        people = f"select range as n, date '2010-01-01' + (range % 2500)::int as entered from range({subjects})"
        for table, query in LARGE_FILES.items():
            rows = connection.sql(f"with people as ({people}) {query}")
            rows.write_csv(str(folder / f"{table}.csv"), date_format="%d.%m.%Y")
        (folder / "epi.yml").write_text(LARGE_CONFIG)
        theirs, ours = (command(checkout, folder, cache, totals) for checkout in (release, PACKAGE))
    options.compare("large files, the release against `dbt-epi run` with an empty cache", theirs, ours)


PARTS = {"python": start_up, "files": large_files}
