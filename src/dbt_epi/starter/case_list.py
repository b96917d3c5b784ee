"""Writes epi_case_list and epi_populations, and a study of what both are split by."""

import re
from collections import Counter
from dataclasses import replace
from math import prod

from dbt_epi.errors import counted, listed
from dbt_epi.files.census.headings import AGE, SEX, YEAR, sex_of
from dbt_epi.files.layout.header import plain_name
from dbt_epi.files.options import Notify, ReadOptions
from dbt_epi.files.values.missing import WORDS
from dbt_epi.starter import names
from dbt_epi.starter.age_groups import AgeColumns
from dbt_epi.starter.censuses import Census
from dbt_epi.starter.codes import definition_lines
from dbt_epi.starter.counts_alone import own_links
from dbt_epi.starter.links import Link, find_condition, find_links, settle_repeats
from dbt_epi.starter.mappings import (
    Part,
    Value,
    by_age_unit,
    by_amount,
    by_quarters,
    by_years,
    mapping_lines,
    people_by_time,
)
from dbt_epi.starter.non_cases import find_non_cases
from dbt_epi.starter.overlaps import mention_repeated_rows
from dbt_epi.starter.profiles import Column
from dbt_epi.starter.roles import dating_columns, unit_of_age
from dbt_epi.starter.rows import choose_rows
from dbt_epi.starter.stacks import match_people_to_files, mention_separate_conditions, stack_cases
from dbt_epi.starter.study import Study
from dbt_epi.starter.tallies import WITHIN_YEAR, Tally, is_in_titles
from dbt_epi.starter.timing import Timing
from dbt_epi.starter.yaml_text import Question, asked, comment, noted, scalar

MOST_STRATA = 3
WHICH_CENSUS = "Which table? If each has only some of the people, put their rows in one."
DOUBTS = ["hidden_total", "overlapping_bands", "no_population", "more_cases_than_people", "counts_by_period"]


def census_lines(
    cases: list[Tally], censuses: list[Census], is_stacked: bool, options: ReadOptions, notify: Notify
) -> tuple[list[str], Study]:
    """Unless they are stacked, the user picks one of the censuses."""
    used = censuses if is_stacked else censuses[:1]
    people = [each.people for each in used if each.people]
    for census in used:
        if census.cases and census.people and census.cases in cases:
            settle_repeats(census.cases, census.people)
    cases, file_labels = stack_cases(cases, people, notify)
    links = find_links(cases, people) if censuses else own_links(cases)
    for tally in cases:
        is_apart = not any(tally is each.cases for each in used)
        if "condition" not in tally.roles and is_apart:
            taken = [link.columns[tally] for link in links]
            tally.roles |= {"condition": column} if (column := find_condition(tally, taken)) else {}
    choose_rows(cases, people, links if censuses else [])
    included = match_people_to_files(file_labels, people, links)
    for tally in cases:
        _leave_out_non_cases(tally, [link.columns[tally] for link in links if censuses], notify)
        mention_repeated_rows(tally, notify)
    mention_separate_conditions(cases, notify)
    for census in used:
        if census.cases in cases and census.cases and census.people:
            _mention_missing_rows(census.cases, census.people, notify)
    links = [link for link in links if not censuses or _is_stratum(link, people)]
    links, further = links[:MOST_STRATA], links[MOST_STRATA:]
    ages, timing = AgeColumns(cases, people), Timing(cases, people, notify)

    lines = ["", "# One row per case, or per count of cases."]
    if cases:
        lines += ["epi_case_list:", *(line for tally in cases for line in _case_lines(tally, links, timing))]
    else:
        lines.append(asked("epi_case_list: {}", "Which file has the cases? Add it, and run init again.", []))
    lines += ["", "# How many people there were each year."]
    if censuses:
        source = None if is_stacked else Question(WHICH_CENSUS, [scalar(each.name) for each in censuses])
        lines += ["epi_populations:", *(line for each in used for line in _people_lines(each, source, timing))]
    else:
        lines.append(comment("No table has them, so the results are counts alone."))
        notify("No populations were found, so a run gives counts alone. For rates, add them and run init again.")
    if labels := _sex_labels(links if censuses else [], cases) + ages.label_lines() + _unit_labels(cases):
        lines += ["", "# How the tables' labels are to be read.", "epi_labels:", *labels]
    lines += _definitions(cases) + _stop_lines(ages)
    for tally in people if options.population_unit is None else ():
        _mention_thousands(tally, notify)

    groups = ages.groups() if ages.are_shared else []
    if not censuses and ages.are_in_cases:
        groups = ages.broad_groups()
    settings = included + timing.settings() + (ages.limit_lines() if ages.are_shared else [])
    if len(groups) >= 2 and censuses:
        settings.append(noted("standard_population: esp2013", "or who2000, us2000, segi"))
    strata = [link.name for link in links]
    return lines, Study(
        strata,
        bool(groups),
        None,
        groups or [18, 45, 65],
        settings=settings,
        intervals=timing.intervals,
        has_rates=bool(censuses),
        columns=_possible_strata(links, further, [] if censuses else cases),
    )


def _leave_out_non_cases(cases: Tally, linked: list[Column], notify: Notify) -> None:
    for found in find_non_cases(cases.table, [*cases.roles.values(), *linked]):
        if found.question:
            cases.questions[found.column] = found.question
        else:
            cases.keep(found.column, found.others, found.reason)
            notify(f"{cases.table.source} is read by {found.column.title}, {found.reason}.")


def _possible_strata(links: list[Link], further: list[Link], alone: list[Tally]) -> dict[str, Column]:
    """A column that epi.yml doesn't name must have one name in every table."""
    same = [link for link in further if all(column.title == link.name for column in link.columns.values())]
    found = {link.name: max(link.columns.values(), key=lambda each: len(each.labels)) for link in links + same}
    if len(alone) == 1:
        found = {each.title: each for each in alone[0].table.columns if not alone[0].role_of(each)} | found
    return found


def _is_stratum(link: Link, people: list[Tally]) -> bool:
    sides: dict[bool, set[str]] = {True: set(), False: set()}
    for tally, column in link.columns.items():
        sides[tally in people] |= set(tally.labels(column))
    is_whole = len(sides[False]) == 1 and not sides[False] & sides[True] and not any(map(sex_of, sides[False]))
    return len(sides[True]) > 1 and not is_whole


def _case_lines(cases: Tally, links: list[Link], timing: Timing) -> list[str]:
    found = {role: cases.roles.get(role) for role in ("condition", "age", "birth_date")}
    found |= {link.name: link.columns[cases] for link in links}
    own = {role: each for role, each in found.items() if each and not is_in_titles(each)}
    columns: dict[str, Value] = {role: scalar(each.title) for role, each in own.items() if not each.is_constant}
    constants: dict[str, Value] = {role: scalar(each.labels[0]) for role, each in own.items() if each.is_constant}
    counts = cases.amounts[0] if len(cases.amounts) == 1 else None
    if counts and (empty := _empty_counts(cases)):
        question = f"{counts.column.title} is empty on {counted(empty, 'row')}, and each would count as one case. "
        cases.doubts["count"] = Question(
            question + "Fill them in or remove them, and name it here.", [scalar(counts.column.title)]
        )
    keys: dict[str, Value] = {}
    if "condition" not in cases.roles:
        first = cases.amounts[0] if cases.amounts and timing.is_in_one_table(cases) else None
        is_named = (
            first
            and "count" not in cases.doubts
            and len(first.stem) > 2
            and not first.is_called(f"{names.VALUE}|count|cases")
        )
        keys["condition"] = scalar(plain_name(first.stem) if first and is_named else cases.name)
    choices = [
        _case_times(cases, timing),
        [Part(columns, constants, keys=keys)],
        by_age_unit(cases),
        by_amount(cases, "count"),
    ]
    return mapping_lines(cases, cases.doubts.get("from") or scalar(cases.table.name), *choices)


def _empty_counts(cases: Tally) -> int:
    column, kept = (
        cases.amounts[0].column,
        {each: labels for each, labels in cases.kept.items() if not is_in_titles(each)},
    )
    if None not in column.texts or not cases.is_told_apart or cases.table.usual("subject_id"):
        return 0
    rows = cases.table.sums([column, *kept], None)
    return sum(
        int(count or 0)
        for (text, *labels), count in rows
        if (not text or text.lower() in WORDS)
        and all(label in own for label, own in zip(labels, kept.values(), strict=True))
    )


def _case_times(cases: Tally, timing: Timing) -> list[Part]:
    covers = timing.covers.get(cases)
    if dates := cases.roles.get("onset_date"):
        return [Part({"onset_date": scalar(dates.title)}, keys={"covers": covers} if covers else {})]
    if YEAR in cases.roles:
        unit = timing.periods[cases].unit
        if unit == "quarter":
            return by_quarters(cases)
        within: dict[str, Value] = {unit: scalar(cases.roles[unit].title)} if unit in ("week", "month") else {}
        return [part | Part(within) for part in by_years(cases, covers)]
    if likely := dating_columns(cases.table):
        return [
            Part(
                {
                    "onset_date": Question(
                        "Which column says when each case arose?", [scalar(each.title) for each in likely]
                    )
                }
            )
        ]
    return [Part(constants={YEAR: timing.stand_in(cases)})]


def _people_lines(census: Census, source: Question | None, timing: Timing) -> list[str]:
    people = census.people
    if people is None:
        return [asked("  - from: {}", *source) if source else f"  - from: {scalar(census.name)}"]
    found = {AGE: people.roles.get("age"), SEX: people.roles.get(SEX)}
    columns: dict[str, Value] = {
        role: scalar(each.title) for role, each in found.items() if each and not is_in_titles(each)
    }
    times = people_by_time(people, timing.covers.get(people), census.cases)
    if not {YEAR, "onset_date"} & set(people.roles):
        times = [part | Part(constants={YEAR: timing.stand_in(people)}) for part in times]
    doubt = None
    is_named = people.is_person_years or people.amounts[0].is_called(names.PEOPLE) or census.cases is None
    if timing.is_over_years(people) and not is_named:
        question = "Are these the people of each year, or the person-years of the whole period?"
        doubt = Question(question, ["person_years", "population"])
    amounts = by_amount(people, "person_years" if people.is_person_years else "population", doubt)
    choices = [[_without_defaults(part) for part in parts] for parts in (times, [Part(columns)], amounts)]
    return mapping_lines(people, source or scalar(census.name), *choices)


def _without_defaults(part: Part) -> Part:
    return replace(
        part, columns={role: title for role, title in part.columns.items() if title != role or role == "person_years"}
    )


def _sex_labels(links: list[Link], cases: list[Tally]) -> list[str]:
    """Both tables must spell the sexes alike."""
    of_cases: set[str] = set()
    of_people: set[str] = set()
    for tally, column in links[0].columns.items() if links and links[0].name == SEX else ():
        (of_cases if tally in cases else of_people).update(filter(None, tally.labels(column)))
    if len(of_cases & of_people) >= min(2, len(of_cases)):
        return []
    lines = []
    for label in sorted(of_cases | of_people):
        if sex := sex_of(label):
            lines.append(f"    {scalar(label)}: {sex.title()}")
        elif label in ("0", "1", "2"):
            lines.append(asked(f"    {label}: {{}}", f"Which sex is {label}?", ["Male", "Female"]))
    return ["  sex:", *lines] if lines else []


def _unit_labels(cases: list[Tally]) -> list[str]:
    lines = []
    for label in sorted(
        {label for each in cases if "age_unit" in each.roles for label in each.roles["age_unit"].levels}
    ):
        if not (unit := unit_of_age(label)):
            lines.append(
                asked(f"    {scalar(label)}: {{}}", "Which unit of age is it?", ["year", "month", "week", "day"])
            )
        elif label.lower() not in (unit, f"{unit}s"):
            lines.append(f"    {scalar(label)}: {unit}")
    return ["  age_unit:", *lines] if lines else []


def _definitions(cases: list[Tally]) -> list[str]:
    codes: Counter[str] = Counter()
    for tally in cases:
        if "condition" not in tally.roles:
            return []
        codes.update({code: round(count) for code, count in tally.labels(tally.roles["condition"]).items()})
    return definition_lines(codes, is_counted=any(each.amounts for each in cases))


def _stop_lines(ages: AgeColumns) -> list[str]:
    about = "These warnings mean that a rate is probably wrong, so they stop the run."
    if ages.has_unknown:
        about += " unknown_age only warns, as some ages are unknown."
    return ["", comment(about), f"epi_stop_on: [{', '.join(DOUBTS + ['unknown_age'] * (not ages.has_unknown))}]"]


def _mention_missing_rows(cases: Tally, people: Tally, notify: Notify) -> None:
    """CDC WONDER leaves out rows with no case or few, unless asked not to, and their people go with them."""
    by = [each for each in people.others(*people.repeats) if people.role_of(each) not in WITHIN_YEAR]
    cells, fewest = people.sums(by), min(min(each.column.known) for each in cases.amounts)
    possible = prod(len(set(labels)) for labels in zip(*cells, strict=True))
    if 0 < fewest <= 10 and possible / 2 < len(cells) < possible:
        notify(
            f"{people.table.source} has no row for {possible - len(cells):,} of {possible:,} combinations of "
            f"{listed(each.title for each in by)}, and no count of 0. If rows with no case were left out, "
            "their people are missing too, and the rates are too high."
        )


def _mention_thousands(people: Tally, notify: Notify) -> None:
    texts = [text for amount in people.amounts for text in amount.column.texts if text]
    decimals = Counter(len(match[1]) for text in texts if (match := re.fullmatch(r"\d+\.(\d*[1-9])0*", text)))
    if not people.is_person_years and decimals[3] > len(texts) / 2 and max(decimals) == 3:
        notify(
            f"The populations of {people.table.source} have three decimals, as in {max(texts, key=len)}. "
            "If they are in thousands, run with --population-unit 1000."
        )
