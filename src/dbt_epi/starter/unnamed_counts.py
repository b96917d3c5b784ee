"""Tells whether a table of counts, whose names don't say what it counts, is of cases or of people."""

import re
from itertools import pairwise
from statistics import median

from dbt_epi.files.census.headings import YEAR
from dbt_epi.files.options import Notify, ReadOptions
from dbt_epi.starter.censuses import TIMES_AS_MANY, Census, a_year, of_people
from dbt_epi.starter.links import find_condition
from dbt_epi.starter.tallies import WITHIN_YEAR, Tally
from dbt_epi.starter.yaml_text import Question, scalar

OF_CASES = r"cases|deaths|events|admissions|notifications|inciden|observed|fälle|^d\b"
FEWEST_PEOPLE = 10_000  # with nothing to compare them with, fewer pass for cases
YEARLY_CHANGE = 1.1
ALIKE = 3  # two tables of one place's people may differ by a sex, and by some ages


def without_people(
    cases: list[Tally], censuses: list[Census], options: ReadOptions, notify: Notify
) -> tuple[list[Tally], list[Census]]:
    """The tables of cases, and those that turn out to be of people. One that may be either gets a question."""
    doubtful = [each for each in cases if _may_be_people(each)]
    sure = [each for each in cases if each not in doubtful] + [each.cases for each in censuses if each.cases]
    sizes = [_people_a_year(each.people) for each in censuses if each.people]
    kept, found = list(cases), []
    for tally in doubtful:
        size, name = a_year(tally), tally.amounts[0].column.title
        if sizes:
            are_people = any(people / ALIKE <= size <= people * ALIKE for people in sizes)
        else:
            are_people = size >= max(FEWEST_PEOPLE, *(TIMES_AS_MANY * a_year(each) for each in sure), 0)
        if sure and are_people and (census := of_people(tally.table, options)):
            notify(f"{tally.table.source} is taken for populations, as {name} adds up to {size:,.0f} in a year.")
            kept.remove(tally)
            found.append(census)
        elif size >= (min(sizes) / ALIKE if sizes else FEWEST_PEOPLE):
            tally.doubts["count"] = Question(
                f"Does {name} count cases? It adds up to {size:,.0f} in a year. "
                "If those are people, put `population` in the file's name, delete epi.yml and run init again.",
                [scalar(name)],
            )
    return kept, found


def _may_be_people(tally: Tally) -> bool:
    """People are counted by year, have no condition, and are about as many from one year to the next."""
    if not tally.amounts or YEAR not in tally.roles or tally.doubts or {*WITHIN_YEAR, "condition"} & set(tally.roles):
        return False
    if tally.amounts[0].is_called(OF_CASES) or re.search(OF_CASES, tally.table.short_name) or find_condition(tally, []):
        return False
    totals = [total for _, total in sorted(tally.labels(tally.roles[YEAR]).items())]
    if min(totals, default=0) <= 0:
        return False
    return len(totals) == 1 or median(max(pair) / min(pair) for pair in pairwise(totals)) < YEARLY_CHANGE


def _people_a_year(people: Tally) -> float:
    """One table of both may give them again for each condition."""
    by = [each for each in (people.roles.get(YEAR), find_condition(people, [])) if each]
    by += [column for role, column in people.roles.items() if role in WITHIN_YEAR]
    return max(people.sums(by).values(), default=0)
