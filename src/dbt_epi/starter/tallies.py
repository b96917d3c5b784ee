"""A table of cases or of people, seen as amounts that are split by labels."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from dbt_epi.files.census.headings import AGE, YEAR, heading, is_total, sex_of
from dbt_epi.files.layout.header import plain_name
from dbt_epi.files.values.date_spellings import YEARS
from dbt_epi.starter import names
from dbt_epi.starter.profiles import Column, Holds, Profile
from dbt_epi.starter.yaml_text import Question

WITHIN_YEAR = ("onset_date", "month", "week")
TIMES = ("year", *WITHIN_YEAR)
Cells = dict[tuple[str, ...], float]


@dataclass(frozen=True)
class Amount:
    """A column of counts or of people. Its title may say whose they are, as `PopMale` does."""

    column: Column
    stem: str  # the rest of the title's words
    labels: dict[str, str]  # by role

    def is_called(self, pattern: str) -> bool:
        return bool(re.search(pattern, self.stem))


@dataclass(eq=False)
class Tally:
    table: Profile
    amounts: list[Amount]  # none if each row is one case
    roles: dict[str, Column]  # those of TIMES, and age, age_unit, birth_date, sex and condition
    dimensions: list[Column] = field(default_factory=list)  # together they tell the rows apart
    is_person_years: bool = False
    repeats: list[Column] = field(default_factory=list)  # for whose labels the same people are given again
    kept: dict[Column, list[str]] = field(default_factory=dict)  # the labels of the rows to use
    reasons: dict[Column, str] = field(default_factory=dict)  # for leaving out the others
    questions: dict[Column, Question] = field(default_factory=dict)  # on the rows to use
    doubts: dict[str, Question] = field(default_factory=dict)  # on the column of a role, or on `from`
    stack: str | None = None  # the name of the whole, if the table is one part of it

    @property
    def name(self) -> str:
        return (self.table.short_name if self.stack is None else self.stack) or "case"

    def sums(self, by: Sequence[Column]) -> Cells:
        """Of the rows that are kept."""
        read = [column for column in dict.fromkeys([*by, *self.kept]) if not is_in_titles(column)]
        titled = [column for column in self.roles.values() if is_in_titles(column)]
        places = [[*read, *titled].index(column) for column in by]
        tests = [([*read, *titled].index(column), set(labels)) for column, labels in self.kept.items()]
        cells: Cells = defaultdict(float)
        amounts: Sequence[Amount | None] = self.amounts or [None]
        for amount in amounts:
            own = [amount.labels[column.title] for column in titled] if amount else []
            for texts, value in self.table.sums(read, amount.column if amount else None):
                labels = texts + own
                if not tests or all(labels[place] in allowed for place, allowed in tests):
                    cells[tuple(map(labels.__getitem__, places))] += value or 0
        return dict(cells)

    def labels(self, column: Column) -> dict[str, float]:
        return {label: value for (label,), value in self.sums([column]).items()}

    def by_label(self, column: Column) -> dict[str, Cells]:
        """Each label's amounts, by the other dimensions."""
        found: dict[str, Cells] = defaultdict(dict)
        for (label, *others), value in self.sums([column, *self.others(column)]).items():
            found[label][tuple(others)] = value
        return dict(found)

    @property
    def is_told_apart(self) -> bool:
        """Whether no two rows have the same labels."""
        return self.table.combinations([each for each in self.dimensions if not is_in_titles(each)]) == self.table.rows

    def others(self, *columns: Column) -> list[Column]:
        return [each for each in self.dimensions if each not in columns]

    def role_of(self, column: Column) -> str | None:
        return next((role for role, each in self.roles.items() if each is column), None)

    def keep(self, column: Column, labels: Iterable[str], reason: str) -> None:
        wanted, present = set(labels), self.labels(column)
        if set(present) - wanted:
            self.kept[column] = [label for label in present if label in wanted and label]
            self.reasons[column] = "; ".join(filter(None, [self.reasons.get(column), reason]))

    def leave_out(self, column: Column, labels: Iterable[str], reason: str) -> None:
        if unwanted := set(labels):
            self.keep(column, set(self.labels(column)) - unwanted, reason)


def new_tally(table: Profile, amounts: list[Amount], roles: dict[str, Column], others: Sequence[Column] = ()) -> Tally:
    """`others` are further columns that are known to hold amounts."""
    taken = [*others, *(each.column for each in amounts)]
    roles = {role: column for role, column in roles.items() if column not in taken}
    for role in amounts[0].labels if amounts else ():
        levels = dict.fromkeys((each.labels[role] for each in amounts), table.rows)
        roles[role] = Column(role, -1, "", Holds.TEXT, list(levels), [None] * len(levels), levels, False)
    first = [column for role, column in roles.items() if role != "birth_date"]
    rest = sorted(label_columns(table, [*taken, *first]), key=lambda each: each.holds is Holds.NUMBERS)
    real = [column for column in first if not is_in_titles(column)]
    return Tally(table, amounts, roles, [*first, *telling_apart(table, real, rest)] if amounts else first)


def is_in_titles(column: Column) -> bool:
    """Whether it is no column of the table, but stands for what the amounts' titles say."""
    return column.position < 0


def label_columns(table: Profile, taken: Sequence[Column]) -> list[Column]:
    def fits(column: Column) -> bool:
        if column.holds is Holds.NUMBERS:
            is_amount = column.is_called(f"{names.COUNT}|{names.PEOPLE}|{names.PERSON_YEARS}|{names.VALUE}")
            return column.holds_whole_numbers and not is_amount and not column.is_called(names.DERIVED)
        is_derived = column.is_called(names.DERIVED) and any(re.fullmatch(r"[\d.,]+", t or "") for t in column.texts)
        return column.holds is not Holds.NOTHING and not is_derived

    return [each for each in table.columns if each not in taken and fits(each) and not each.is_called(names.REMARK)]


def telling_apart(table: Profile, given: Sequence[Column], candidates: Sequence[Column]) -> list[Column]:
    """The few of `candidates` that the rows differ in, beyond `given`. A code beside its label is not among them."""
    chosen: list[Column] = []
    told = table.combinations(given)
    for column in candidates:
        if told < table.rows and (more := table.combinations([*given, *chosen, column])) > told:
            chosen.append(column)
            told = more
    for column in chosen[::-1]:
        if table.combinations([*given, *(each for each in chosen if each is not column)]) == told:
            chosen.remove(column)
    return chosen


def amounts_in(table: Profile) -> list[list[Amount]]:
    """What the numeric columns may be amounts of: one column each, or one for each sex, year or age."""
    every = [_amount(column) for column in table.columns if column.holds is Holds.NUMBERS]
    groups = defaultdict(list)
    for amount in every:
        groups[amount.stem, tuple(amount.labels)].append(amount)
    split = {key: group for key, group in groups.items() if len({str(each.labels) for each in group}) > 1}
    stems = {stem for stem, _ in split}
    found = list(split.values())
    for amount in every:
        is_their_total = " ".join(word for word in amount.stem.split() if not is_total(word)) in stems
        if (amount.stem, tuple(amount.labels)) not in split and not is_their_total:
            found.append([Amount(amount.column, amount.column.words, {})])
    return sorted(found, key=lambda group: group[0].column.position)


def _amount(column: Column) -> Amount:
    if (band := (heading(column.title) or {}).get(AGE)) and not is_total(band):
        sex = sex_of((heading(column.title) or {}).get("sex", ""))
        return Amount(column, "", {"age": band} | ({"sex": sex.title()} if sex else {}))
    labels, rest = {}, []
    for word in re.sub(r"^(pop|deaths|cases)(?=\w)(?!ul|n)", r"\1 ", column.words).split():
        if sex := sex_of(word):
            labels["sex"] = sex.title()
        elif word.isdecimal() and int(word) in YEARS:
            labels[YEAR] = word
        else:
            rest.append(word)
    return Amount(column, " ".join(rest), dict(sorted(labels.items())))


def by_condition(groups: list[list[Amount]]) -> list[Amount]:
    """Where several things are counted, each is a condition."""
    groups = [group for group in groups if list(group[0].labels) == list(groups[0][0].labels)]
    if len(groups) < 2:
        return groups[0] if groups else []
    return [
        Amount(each.column, each.stem, each.labels | {"condition": plain_name(each.stem) or "case"})
        for group in groups
        for each in group
    ]
