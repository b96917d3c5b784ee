"""Finds the tables of populations in a folder."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import duckdb

from dbt_epi.errors import UserError
from dbt_epi.files.census.headings import AGE, SEX, YEAR, heading, is_total
from dbt_epi.files.census.populations import find_populations, load_populations
from dbt_epi.files.census.totals import NO_TOTALS
from dbt_epi.files.folder import Source
from dbt_epi.files.needs import Kind, Need
from dbt_epi.files.options import Notify, ReadOptions
from dbt_epi.files.table import load_table
from dbt_epi.sql import quiet
from dbt_epi.starter.amounts import cases_and_people_in, cases_in, people_in
from dbt_epi.starter.follow_up import id_column
from dbt_epi.starter.profiles import Profile, profile_of
from dbt_epi.starter.table_names import parts_named, year_in_name
from dbt_epi.starter.tallies import Tally

POPULATION = "population"
CENSUS_WORDS = r"(?i)pop|census|denominator|resident|inhabitant|einwohner|bevölkerung|befolk|poblaci|pjan"
EXPOSURE_WORDS = r"(?i)exposure|person.?years"
KINDS = {YEAR: Kind.MEASURE, AGE: Kind.AGE, SEX: Kind.LABEL_OR_MISSING, POPULATION: Kind.POPULATION}
TIMES_AS_MANY = 5


@dataclass(frozen=True)
class Census:
    name: str
    source: Source
    is_named: bool  # whether its name, title or columns say that it holds populations
    people: Tally | None  # None if it can't be read without the user's help
    doubt: str | None = None  # what a run will ask
    cases: Tally | None = None  # if it has their counts as well


def as_census(name: str, source: Source, table: Profile | None, options: ReadOptions) -> Census | None:
    """`table` is None if the file can't be read as a plain list."""
    if table and (both := cases_and_people_in(table)):
        read, doubt = _as_a_run_reads(name, source, _needs(both[1]), options)
        cases, among = (read and cases_and_people_in(read)) or both
        return Census(name, source, True, among, doubt, cases)
    is_named = bool(re.search(CENSUS_WORDS, name))
    people = people_in(table, is_named) if table else None
    column = people.amounts[0].column.title if people and len(people.amounts) == 1 else POPULATION
    with duckdb.connect() as connection:
        try:
            found = find_populations(connection, source, column, options.encoding)
        except UserError:
            return None
    if found and found.layout.headings:
        said = f"{name} {found.layout.title}"
        needs = [Need(role, kind, f"{role} of epi_populations") for role, kind in KINDS.items()]
        read, doubt = _as_a_run_reads(name, source, needs, options)
        wide = people_in(read, is_named=True) if read else None
        if wide and re.search(EXPOSURE_WORDS, said):
            wide.is_person_years = True
        is_named = bool(re.search(CENSUS_WORDS, said) or re.search(EXPOSURE_WORDS, said) or people)
        return Census(name, source, is_named, wide, doubt)
    return _long(people, options) if people and _may_be_census(people) else None


def by_size(tables: list[Profile], options: ReadOptions) -> Census | None:
    """Of tables of counts whose names say nothing, the people are the one with far more than any other."""
    counted = {tally: a_year(tally) for table in tables if (tally := cases_in(table)).amounts and YEAR in tally.roles}
    if len(counted) < 2:
        return None
    *others, largest = sorted(counted, key=counted.__getitem__)
    if counted[largest] < TIMES_AS_MANY * counted[others[-1]] or largest.amounts[0].is_called("cases|deaths|events"):
        return None
    return of_people(largest.table, options)


def of_people(table: Profile, options: ReadOptions) -> Census | None:
    people = people_in(table, is_named=True)
    return _long(people, options) if people else None


def a_year(tally: Tally) -> float:
    """The most that it counts in a year, or with no column of years, all that it counts."""
    return max(tally.sums([tally.roles[YEAR]] if YEAR in tally.roles else []).values(), default=0)


def _may_be_census(people: Tally) -> bool:
    if dates := people.roles.get("onset_date"):
        return bool(dates.levels) and people.is_told_apart and not id_column(people.table)
    is_standard = re.search("standard|esp|weight", people.table.short_name) and YEAR not in people.roles
    return not is_standard


def _long(people: Tally, options: ReadOptions) -> Census:
    """A table with no column of years may have one in its title or its sheet's name."""
    table, needs = people.table, _needs(people)
    with_year = [*needs, Need(YEAR, KINDS[YEAR], "year of epi_populations")]
    if not {YEAR, "onset_date"} & set(people.roles) and _load(
        table.name, table.source, with_year, _answered(options, None)
    ):
        needs = with_year
    read, doubt = _as_a_run_reads(table.name, table.source, needs, options)
    return Census(table.name, table.source, True, (read and people_in(read, is_named=True)) or people, doubt)


def _needs(people: Tally) -> list[Need]:
    return [Need(each.column.title, Kind.POPULATION, "population of epi_populations") for each in people.amounts]


def _as_a_run_reads(
    name: str, source: Source, needs: list[Need], options: ReadOptions
) -> tuple[Profile | None, str | None]:
    """The table, and what a run will ask about it."""
    doubt = None
    with duckdb.connect() as connection:
        try:
            load_table(quiet(connection), "populations", source, needs, options, lambda _: None)
        except UserError as error:
            doubt = str(error)
    return _load(name, source, needs, options) or _load(name, source, needs, _answered(options, year=2000)), doubt


def _answered(options: ReadOptions, year: int | None) -> ReadOptions:
    """Stands in for the user's answers, which don't change what the table is split by."""
    return replace(
        options,
        decimal_mark=options.decimal_mark or "point",
        population_year=options.population_year or year,
        population_unit=options.population_unit or 1,
        population_totals=(*options.population_totals, NO_TOTALS),
    )


def _load(name: str, source: Source, needs: list[Need], options: ReadOptions) -> Profile | None:
    connection = quiet(duckdb.connect())
    try:
        raw = load_populations(connection, source, needs, options, lambda _: None)
    except UserError:
        return None
    for position in raw.settled:
        connection.execute(f"alter table raw alter c{position} type varchar")
    return profile_of(name, source, raw, connection)


def _years(people: Tally) -> list[str]:
    if YEAR in people.roles:
        return list(people.labels(people.roles[YEAR]))
    return [str(year)] if (year := year_in_name(people.table)) and "onset_date" not in people.roles else []


def parts_of_one(censuses: Iterable[Census], notify: Notify) -> list[Census] | None:
    """Sheets or files of one year or sex each, without their total. None if they are different tables."""
    censuses = list(censuses)
    parts = [each for each in censuses if not is_total(each.source.sheet or "")] or censuses
    if len(parts) == 1:
        return parts
    tallies = [each.people for each in parts if each.people]
    by_sheet = all(heading(each.source.sheet or "") for each in parts)
    years = [year for each in tallies for year in _years(each)]
    is_alike = len({tuple(column.title for column in each.dimensions) for each in tallies}) <= 1
    if not by_sheet and (len(set(years)) < max(len(years), len(parts)) or not is_alike):
        return None
    if not by_sheet and any(YEAR not in each.roles for each in tallies):
        # Years in names alone may be those of different tables, such as flu_2019 and mumps_2020.
        stems = {part.stem for part in parts_named([each.table for each in tallies], {})[1].values()}
        if len(stems) > 1:
            return None
    for total in (each for each in censuses if each not in parts):
        notify(f"Passed over {total.source}, as it would count people twice.")
    return parts
