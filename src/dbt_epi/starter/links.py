"""Finds the columns that the cases and the people are both split by, and the one that says what a case is of."""

from dataclasses import dataclass

from dbt_epi.config.description import LAYOUTS
from dbt_epi.files.census.headings import SEX, is_total, sex_of
from dbt_epi.files.layout.header import plain_name, squashed
from dbt_epi.starter import names
from dbt_epi.starter.codes import holds_icd10
from dbt_epi.starter.profiles import Column, Holds
from dbt_epi.starter.tallies import Tally, is_in_titles, label_columns

ROLES = {*LAYOUTS["case_list"].columns, *LAYOUTS["populations"].columns, "age_group"}  # no stratum can have these names


@dataclass(frozen=True)
class Link:
    name: str  # as a stratum
    columns: dict[Tally, Column]  # of every table


def meaning(label: str) -> str:
    """The same for two spellings of a label."""
    return sex_of(label) or ("total" if is_total(label) else label.lower())


def find_links(cases: list[Tally], people: list[Tally]) -> list[Link]:
    if not cases or not people:
        return []
    first, links = people[0], []
    if all(SEX in each.roles for each in cases + people):
        links.append(Link(SEX, {each: each.roles[SEX] for each in cases + people}))
    for column in groupings(first):
        found = {each: own for each in cases + people if (own := counterpart(first, column, each))}
        if len(found) == len(cases + people) and not any(_is_same(first, column, link, found) for link in links):
            links.append(Link(column.title, found))
    return links


def groupings(people: Tally) -> list[Column]:
    """Its dimensions, and the columns that follow from one: its code, or the region of a district."""
    table = people.table
    dimensions = [each for each in people.dimensions if not people.role_of(each) and each not in people.repeats]
    taken = [*people.roles.values(), *people.repeats, *(each.column for each in people.amounts)]

    def follows(column: Column) -> bool:
        is_label = column.holds is Holds.TEXT or column.is_called(f"{names.PLACE}|{names.ID}|code|fips")
        return is_label and any(table.combinations([each, column]) == table.combinations([each]) for each in dimensions)

    found = [
        each for each in label_columns(table, taken) if each in dimensions or len(each.levels) == 1 or follows(each)
    ]
    found = [each for each in found if plain_name(each.title) not in ROLES]
    return sorted(found, key=lambda each: (each not in dimensions, each.holds is not Holds.TEXT))


def counterpart(people: Tally, column: Column, other: Tally) -> Column | None:
    """By its name, or by its labels."""
    candidates = [each for each in other.table.columns if not other.role_of(each)]
    for each in candidates:
        if squashed(each.title) == squashed(column.title):
            return each
    known = {label.lower() for label in people.labels(column) if label}
    for each in candidates if known else ():
        own = {text.lower() for text in each.texts if text}
        is_distinctive = each.holds is Holds.TEXT or min(map(len, known)) > 2
        if is_distinctive and len(own & known) > max(len(own) / 2, each.holds is not Holds.TEXT):
            return each
    return None


def _is_same(people: Tally, column: Column, link: Link, found: dict[Tally, Column]) -> bool:
    own = link.columns[people]
    if any(link.columns[tally] is each for tally, each in found.items()):
        return True
    count = people.table.combinations
    return not is_in_titles(own) and count([own]) == count([column]) == count([own, column]) > 1


def find_condition(cases: Tally, taken: list[Column]) -> Column | None:
    table = cases.table
    taken = [*taken, *cases.roles.values(), *(each.column for each in cases.amounts)]
    free = [each for each in table.columns if each not in taken and each.holds in (Holds.TEXT, Holds.NUMBERS)]
    free = [each for each in free if each.holds is Holds.TEXT or not each.is_called(f"{names.DEATH}|^events?$")]
    named = [each for each in free if each.is_called(names.CONDITION)]
    return table.usual("condition", free.__contains__) or next(iter(named or filter(holds_icd10, free)), None)


def settle_repeats(cases: Tally, people: Tally) -> None:
    """In one table of both, the people are given again for each cause, and for whatever else only cases have."""
    for column in people.dimensions:
        if people.role_of(column) or column in people.kept:
            continue
        is_named = column is find_condition(cases, [])
        if (
            not column.is_called(f"{names.PLACE}|{names.TRAIT}")
            and people.is_told_apart
            and _is_level(people, column, 0.02 * is_named)
        ):
            people.repeats.append(column)
    named = find_condition(cases, [each for each in people.dimensions if each not in people.repeats])
    condition = named or next((each for each in people.repeats if each.holds is Holds.TEXT), None)
    if condition and "condition" not in cases.roles:
        # A cause's name and its code are one dimension.
        count = people.table.combinations
        twins = [each for each in people.repeats if count([each]) == count([each, condition]) == count([condition])]
        cases.roles["condition"] = twins[0] if twins else condition


def _is_level(people: Tally, column: Column, tolerance: float) -> bool:
    """Whether its labels have the same people, wherever they have any."""
    groups: dict[tuple[str, ...], list[float]] = {}
    for cells in people.by_label(column).values():
        for key, value in cells.items():
            groups.setdefault(key, []).extend([value] * bool(value))
    level = [max(each) - min(each) <= tolerance * max(each) for each in groups.values() if len(each) > 1]
    return bool(level) and sum(level) >= 0.9 * len(level)
