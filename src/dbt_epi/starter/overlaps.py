"""Finds the cases that would count twice: in two extracts of one register, or on two rows of one."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

from dbt_epi.errors import counted
from dbt_epi.files.census.headings import YEAR
from dbt_epi.files.layout.header import squashed
from dbt_epi.files.options import Notify
from dbt_epi.starter.follow_up import id_column
from dbt_epi.starter.links import find_condition
from dbt_epi.starter.profiles import SLIPS, Column, Profile
from dbt_epi.starter.table_names import NamedPart, year_in_name
from dbt_epi.starter.tallies import TIMES, Tally, is_in_titles
from dbt_epi.starter.yaml_text import Question, scalar

CASE_ID = r"^(case|record|notification|report|event|episode|registration) ?(id|no|nr|num|number|ref|reference)$"
FEWEST_ALIKE = 5  # rows with no id; fewer may be alike by chance


class Overlap(NamedTuple):
    """The keys of the rows of two tables."""

    first: Counter[int]
    second: Counter[int]
    told_by: str
    may_be_chance: bool = False


def case_id(table: Profile) -> Column | None:
    return next((each for each in table.columns if each.is_called(CASE_ID) and each.is_full), None) or id_column(table)


def mention_repeated_rows(cases: Tally, notify: Notify) -> None:
    table = cases.table
    if (ids := case_id(table)) and (repeats := table.rows - table.combinations(table.columns)):
        notify(
            f"{table.source} has {counted(repeats, 'row')} that only repeat another, {ids.title} included. "
            "Each counts as a case, so the results are too high unless you remove them."
        )


def without_overlaps(parts: Mapping[Tally, NamedPart], notify: Notify) -> list[Tally]:
    """Passes over a table that another contains, and asks about those that share only some cases."""
    kept, doubts = _without_totals(parts, notify), []
    compare = _Comparison(parts)
    for first, second in combinations(list(kept), 2):
        if first not in kept or second not in kept or not (found := compare(first, second)):
            continue
        # With the same cases and different details, nothing shows which is the newer.
        is_tie = found.first == found.second and not compare.are_copies(first, second)
        if is_tie or found.may_be_chance or not (found.first <= found.second or found.second <= found.first):
            doubts.append((first, second, found))
            continue
        smaller, larger = (second, first) if found.second <= found.first else (first, second)
        kept.remove(smaller)
        notify(f"Passed over {smaller.table.source}, as {larger.table.source} has all its cases, by {found.told_by}.")
    for first, second, found in doubts:
        if first in kept and second in kept:
            question = (
                f"{second.table.source} shares {counted((found.first & found.second).total(), 'row')} with "
                f"{first.table.source}, by {found.told_by}, and those would count twice. "
                "Take them out of one, or delete its mapping. Then name this table here."
            )
            second.doubts.setdefault("from", Question(question, [scalar(second.table.name)]))
    return kept


def _without_totals(parts: Mapping[Tally, NamedPart], notify: Notify) -> list[Tally]:
    """A table of counts may add up those that are named for each sex or place."""
    kept = []
    for tally, part in parts.items():
        others = [each for each, own in parts.items() if own.stem == part.stem and own.label]
        is_whole = tally.amounts and not part.label and len(others) > 1
        if is_whole and _size(tally) == sum(map(_size, others)):
            notify(f"Passed over {tally.table.source}, as it adds up other tables.")
        else:
            kept.append(tally)
    return kept


def _size(cases: Tally) -> float:
    return sum(cases.sums([]).values())


class _Comparison:
    def __init__(self, parts: Mapping[Tally, NamedPart]) -> None:
        self.parts = parts
        self.rows = cache(self._rows)  # each table meets every other

    def __call__(self, first: Tally, second: Tally) -> Overlap | None:
        """None unless they would count some case twice, as one condition."""
        one, other = self.parts[first], self.parts[second]
        conditions = [each.roles.get("condition") or find_condition(each, []) for each in (first, second)]
        if not all(conditions) and (any(conditions) or one.stem != other.stem):
            return None
        ids = [case_id(each.table) for each in (first, second)]
        if ids[0] and ids[1] and squashed(ids[0].title) == squashed(ids[1].title):
            found = self._by_id(first, second, ids[0], conditions[0])
        elif (one.label and other.label and one.label != other.label) or _are_of_other_years(first, second):
            return None
        elif first.amounts and second.amounts and one.stem == other.stem:
            # Two editions differ in their counts, but not in what those are of.
            shared = _shared(first.dimensions, second)
            is_alike = len(shared) == len(_shared(first.dimensions, first))
            found = self._overlap(first, second, shared, "their labels") if is_alike else None
        else:
            found = self._by_whole_rows(first, second, is_one_name=one.stem == other.stem)
        return found if found and found.first & found.second else None

    def are_copies(self, first: Tally, second: Tally) -> bool:
        found = self._overlap(first, second, _shared(first.table.columns, second), "")
        return found.first == found.second

    def _by_id(self, first: Tally, second: Tally, ids: Column, condition: Column | None) -> Overlap | None:
        """An id alone won't do: each file may number its rows from 1, and a person may be a case again."""
        details = [*first.roles.values(), *filter(None, [condition])]
        details = details if "onset_date" in first.roles else first.table.columns
        by_id = self._overlap(first, second, _shared([ids], second), ids.title)
        whole = self._overlap(first, second, _shared([ids, *details], second), ids.title)
        same_id, same_case = (by_id.first & by_id.second).total(), (whole.first & whole.second).total()
        if same_case <= SLIPS * same_id:
            return None
        is_corrected = same_case > same_id / 2 and (ids.is_unique or ids.is_called(CASE_ID))
        return by_id if is_corrected else whole

    def _by_whole_rows(self, first: Tally, second: Tally, is_one_name: bool) -> Overlap | None:
        """Only where nearly all rows are in both, on the days that both have."""
        titles, times = _shared(first.table.columns, second), _shared(_times(first), second)
        found = self._overlap(first, second, titles, "whole rows")
        shared, days = (found.first & found.second).total(), self._overlap(first, second, times, "")
        comparable = min(sum(own[day] for day in days.first & days.second) for own in (days.first, days.second))
        are_distinct = all(len(own) > 0.9 * own.total() for own in (found.first, found.second))
        has_few_counts = any(len(set(each.column.known)) < FEWEST_ALIKE for each in first.amounts)
        is_telling = bool(times) and are_distinct and not has_few_counts
        is_same = (is_telling or is_one_name) and shared >= max(FEWEST_ALIKE, 0.8 * comparable)
        return found._replace(may_be_chance=not is_telling) if is_same else None

    def _overlap(self, first: Tally, second: Tally, titles: tuple[str, ...], told_by: str) -> Overlap:
        return Overlap(self.rows(first.table, titles), self.rows(second.table, titles), told_by)

    @staticmethod
    def _rows(table: Profile, titles: tuple[str, ...]) -> Counter[int]:
        columns = {squashed(each.title): each for each in table.columns}
        return Counter(table.fingerprints([columns[title] for title in titles]))


def _are_of_other_years(first: Tally, second: Tally) -> bool:
    """By their names or their titles, where no column says when."""

    def years(cases: Tally) -> set[str]:
        return set(cases.roles[YEAR].levels) if YEAR in cases.roles else {str(year_in_name(cases.table))}

    return not (_times(first) and _times(second)) and not years(first) & years(second)


def _times(cases: Tally) -> list[Column]:
    return [column for role, column in cases.roles.items() if role in TIMES and not is_in_titles(column)]


def _shared(columns: Sequence[Column], other: Tally) -> tuple[str, ...]:
    """The squashed titles of those that the other table has too."""
    own = {squashed(each.title) for each in columns if not is_in_titles(each)}
    return tuple(sorted(own & {squashed(each.title) for each in other.table.columns}))
