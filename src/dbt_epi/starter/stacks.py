"""Joins the tables of cases that are parts of one, by period or by a label of the populations."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from dbt_epi.errors import listed
from dbt_epi.files.census.headings import SEX, heading, is_total
from dbt_epi.files.layout.header import squashed
from dbt_epi.files.options import Notify
from dbt_epi.starter.links import Link, counterpart, groupings, meaning
from dbt_epi.starter.overlaps import without_overlaps
from dbt_epi.starter.profiles import Column
from dbt_epi.starter.table_names import parts_named, stem_of
from dbt_epi.starter.tallies import Tally, is_in_titles
from dbt_epi.starter.yaml_text import Question, asked, scalar, sequence


@dataclass(frozen=True)
class FileLabels:
    """A column of the first table of people, and the label of it that each table of cases is named for."""

    column: Column
    labels: dict[Tally, str | None]


def stack_cases(cases: list[Tally], people: list[Tally], notify: Notify) -> tuple[list[Tally], FileLabels | None]:
    """The tables to use, each with its `stack`, and with a constant for the label that only its name has."""
    is_apart = people and not any(each.table is other.table for each in cases for other in people)
    columns = [*filter(None, [people[0].roles.get(SEX)]), *groupings(people[0])] if is_apart else []
    known = {each: own for each in columns if len(own := _labels(people[0], each)) > 1}
    column, parts = parts_named([each.table for each in cases], known)
    sizes = Counter(part.stem for part in parts.values())
    for tally in cases:
        source, stem = tally.table.source, parts[tally.table].stem
        if people and not is_apart and len(cases) > 1 and heading(source.sheet or ""):
            tally.stack = stem_of(source.path.stem)  # its people are stacked, as those of a sex or a year
        elif sizes[stem] > 1:
            tally.stack = stem
    cases = without_overlaps({each: parts[each.table] for each in cases}, notify)
    labels = {each: parts[each.table].label for each in cases}
    if column is None:
        return cases, None
    is_sex = people[0].role_of(column) == SEX
    lacking = [each for each in cases if not (SEX in each.roles if is_sex else counterpart(people[0], column, each))]
    # One name alone may have a label by chance, as west_nile has.
    if len(set(labels.values()) - {None}) > 1:
        for tally in lacking:
            if label := labels[tally]:
                tally.table = tally.table.with_constant(column.title, label)
                tally.roles |= {SEX: tally.table.columns[-1]} if is_sex else {}
    elif not lacking:
        return cases, None
    return cases, FileLabels(column, labels) if any(labels.values()) else None


def _labels(people: Tally, column: Column) -> list[str]:
    return [label for label in people.labels(column) if label and not is_total(label)]


def match_people_to_files(files: FileLabels | None, people: list[Tally], links: list[Link]) -> list[str]:
    """Asks about the people of the labels that have no file. Gives the lines that the study then needs."""
    if files is None:
        return []
    by_condition: dict[str, set[str]] = defaultdict(set)
    for cases, label in files.labels.items():
        whole = "" if "condition" in cases.roles else cases.name
        by_condition[whole] |= {label} if label else set(_labels(people[0], files.column))
    everywhere = set.intersection(*by_condition.values())
    anywhere = set.union(*by_condition.values())
    for tally in people:
        same = [each for each in tally.table.columns if squashed(each.title) == squashed(files.column.title)]
        if column := tally.roles.get(SEX) if people[0].role_of(files.column) == SEX else next(iter(same), None):
            _ask_about_people(tally, column, anywhere)
    if everywhere == anywhere:
        return []
    name = next((link.name for link in links if link.columns[people[0]] is files.column), None)
    lacking = "; ".join(
        f"{whole} has no file for {listed(sorted(anywhere - own), 6)}"
        for whole, own in by_condition.items()
        if own != anywhere
    )
    if name is None:
        question = f"By their names, {lacking}. If so, give each a folder of its own. If not, delete this line."
        return [asked("include: {}", question, [])]
    likely = [sequence(sorted(each)) for each in (everywhere, anywhere) if each]
    return [asked(f"include: {{{scalar(name)}: {{}}}}", f"{lacking}. In which were all conditions collected?", likely)]


def _ask_about_people(people: Tally, column: Column, with_files: Iterable[str]) -> None:
    wanted, labels = set(map(meaning, with_files)), _labels(people, column)
    covered = [label for label in labels if meaning(label) in wanted]
    if len(covered) == len(labels):
        return
    others = listed((label for label in labels if label not in covered), 6)
    if is_in_titles(column):  # no `where` can pick among columns
        people.keep(column, covered, f"without {others}, for which no file of cases is named")
    else:
        question = (
            f"Files of cases are named for {listed(covered, 6)}, but not {others}. In which were cases collected?"
        )
        people.questions.setdefault(column, Question(question, [sequence(covered), sequence(labels)]))


def mention_separate_conditions(cases: list[Tally], notify: Notify) -> None:
    """Their names may be those of hospitals, say, which nothing in the folder shows."""
    alike = defaultdict(list)
    for tally in cases:
        if "condition" not in tally.roles:
            alike[frozenset(each.title for each in tally.table.columns if not each.is_constant)].append(tally.name)
    for names in (list(dict.fromkeys(each)) for each in alike.values()):
        if len(names) > 1:
            notify(
                f"{listed(names, 6)} have the same columns, and each is taken for a condition of its own, among all "
                "the people. If they are parts of one list, give them the same `condition` in epi.yml."
            )
