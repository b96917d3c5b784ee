"""Finds the years in which a condition has no row, though it is too common for that to be chance."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from datetime import timedelta
from statistics import median

from dbt_epi.files.census.headings import YEAR
from dbt_epi.files.values.date_spellings import TIME_OF_DAY
from dbt_epi.files.values.day_counts import EXCEL_DAY_ZERO
from dbt_epi.starter.periods import Period, period_of_dates, years_of
from dbt_epi.starter.tallies import Tally

COMMON = 10  # cases a year, with which a year without any is no chance


def empty_years(periods: Mapping[Tally, Period]) -> tuple[str, list[int]]:
    """The first such condition, and its years."""
    counts: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    totals: dict[int, float] = defaultdict(float)
    for cases, period in periods.items():
        for condition, year, count in _by_condition_and_year(cases, period):
            counts[condition][year] += count
            totals[year] += count
    has_lists = not all(each.amounts for each in periods)
    for condition, own in counts.items():
        others = {year: total - own.get(year, 0) for year, total in totals.items()}
        # A list may hold only weeks of its first or last year, as the other conditions then show.
        usual = median(others.values())
        shares = {year: min(others[year] / usual, 1) for year in (min(totals), max(totals)) if has_lists and usual}
        empty = (year for year in range(min(totals), max(totals) + 1) if year not in own)
        expected = median(own.values())
        if gaps := [year for year in empty if expected * shares.get(year, 1) >= COMMON]:
            return condition, gaps
    return "", []


def _by_condition_and_year(cases: Tally, period: Period) -> Iterator[tuple[str, int, float]]:
    time, condition = cases.roles.get("onset_date") or cases.roles.get(YEAR), cases.roles.get("condition")
    place = "".join(f" in {each.labels[0]}" for each in cases.table.columns if each.is_constant)
    cells = cases.sums([*filter(None, [time, condition])])
    years = _years({key[0] for key in cells}, is_dated="onset_date" in cases.roles) if time else {}
    for key, count in cells.items():
        if year := years.get(key[0]) if time else next(iter(period.years), None):
            yield (key[-1] if condition else cases.name) + place, year, count


def _years(labels: Collection[str], is_dated: bool) -> dict[str, int]:
    days = {label: re.sub(TIME_OF_DAY, "", label) for label in labels}
    spellings = period_of_dates(set(days.values()), is_counted=False).spellings if is_dated else {}
    found = {}
    for label, day in days.items():
        if is_dated and re.fullmatch(r"\d{5}", day):
            found[label] = (EXCEL_DAY_ZERO + timedelta(int(day))).year
        elif span := years_of(spellings.get(day, day)[:4]) or years_of(day[-4:]):
            found[label] = span[0]
    return found
