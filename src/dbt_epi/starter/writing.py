"""`dbt-epi init`: guesses from a folder's tables what epi.yml should say."""

from dataclasses import replace
from importlib.resources import files
from pathlib import Path

from dbt_epi.config.description import OMOP_TABLES
from dbt_epi.config.epi_yml import find_config
from dbt_epi.config.questions import open_questions
from dbt_epi.errors import UserError, listed
from dbt_epi.files.census.headings import is_total
from dbt_epi.files.folder import EXTENSIONS, Folder
from dbt_epi.files.layout.header import plain_name
from dbt_epi.files.options import Notify, ReadOptions
from dbt_epi.starter import names
from dbt_epi.starter.amounts import cases_in
from dbt_epi.starter.case_list import census_lines
from dbt_epi.starter.censuses import Census, as_census, by_size, parts_of_one
from dbt_epi.starter.cohort import cohort_lines
from dbt_epi.starter.follow_up import FollowUp, find_follow_up, id_column
from dbt_epi.starter.linked_tables import choose_tables, input_lines, linked_lines
from dbt_epi.starter.maps import label_columns_of, with_maps
from dbt_epi.starter.profiles import Profile, profile, tables_in
from dbt_epi.starter.roles import dating_columns
from dbt_epi.starter.split_episodes import coverage_lines
from dbt_epi.starter.study import Study, study_lines
from dbt_epi.starter.unnamed_counts import without_people
from dbt_epi.starter.visits import with_merged_rows
from dbt_epi.starter.yaml_text import comment

SCHEMA = "epi.schema.json"  # copied beside epi.yml, so that an editor finds it offline
OPENING = [
    f"# yaml-language-server: $schema=./{SCHEMA}",
    "# Settings for `dbt-epi run`. The files and columns below are guesses: check them.",
    "#",
]
OTHER_SETTINGS = """
# epi_as_of_date: 2024-12-31   # nothing is observed after it; today if left out
# epi_on_bad_rows: warn        # leave unusable rows out, where the default is to stop
# For publishing, set these four:
# epi_min_cell_count: 8        # hide counts below 8
# epi_round_counts_to: 5       # round the others
# epi_hide_zeros: true         # hide 0 too
# epi_exact_estimates_from: 20 # but show standardized rates and the like that rest on 20 events
"""

Written = tuple[list[str], Study]


def write_starter(path: Path, options: ReadOptions, notify: Notify) -> Path:
    folder = Folder(path)
    if existing := find_config(path):
        raise UserError(f"{existing} already exists, and is left as it is. Rename it to start afresh.")
    tables, censuses = _look_at(folder, options, notify)
    if not tables and not censuses:
        raise UserError(f"{path} has no data files that can be read ({', '.join(EXTENSIONS)}). Put yours there first.")
    inputs, study = _omop(tables) or _case_list(tables, censuses, options, notify) or _followed(tables, notify)
    maps, study = with_maps(path, study, notify)
    contents = {table.source: [column.title for column in table.columns] for table in tables}
    read = [each.people.table for each in censuses if each.is_named and each.people]
    contents |= {table.source: [column.title for column in table.columns] for table in read}
    lines = OPENING + [comment(f"{source} has: {listed(titles, limit=60)}") for source, titles in contents.items()]
    text = "\n".join([*lines, *inputs, *maps, *study_lines(study), OTHER_SETTINGS])
    (path / SCHEMA).write_bytes(files("dbt_epi.config").joinpath(SCHEMA).read_bytes())
    with (path / "epi.yml").open("x", encoding="utf-8") as file:
        file.write(text)
    if questions := open_questions(text, "epi.yml"):
        notify(questions)
    return path / "epi.yml"


def _look_at(folder: Folder, options: ReadOptions, notify: Notify) -> tuple[list[Profile], list[Census]]:
    tables, censuses = [], []
    for name, source in tables_in(folder, notify):
        notices: list[str] = []
        try:
            table = profile(name, source, options.encoding, notices.append)
        except UserError as error:
            table, notices = None, [f"Passed over {source}: {error}"]
        if table and table.columns:
            tables.append(table)
        if census := as_census(name, source, table, options):
            censuses.append(census)
        for notice in notices if not census else ():
            notify(notice)
    return tables, censuses


def _omop(tables: list[Profile]) -> Written | None:
    found = {plain_name(table.name) for table in tables}
    episodes = next((name for name, columns in OMOP_TABLES.items() if name in found and "condition" in columns), None)
    if not episodes or not {"person", "observation_period"} <= found:
        return None
    about = "# These are tables of the OMOP common data model. A condition is a concept or cohort definition id."
    return ["", about, f"epi_omop: {{episodes: {episodes}}}"], Study(["sex"], has_ages=True)


def _case_list(tables: list[Profile], censuses: list[Census], options: ReadOptions, notify: Notify) -> Written | None:
    named = [each for each in censuses if each.is_named] or list(filter(None, [by_size(tables, options)]))
    censuses = named or censuses
    others = [table for table in tables if not any(table.source == each.source for each in censuses)]
    if any(_follows_people(table, censuses) for table in others):
        return None
    tallies = [cases_in(table) for table in others]
    cases = [each for each in tallies if "year" in each.roles or dating_columns(each.table)]
    cases, unnamed = without_people(cases, named, options, notify)
    if unnamed:
        named = censuses = named + unnamed
    both = [each for each in censuses if each.cases] if named and not cases else []
    if named and not cases:
        censuses = (parts_of_one(both, notify) or both[:1]) if both else censuses
        cases = [each.cases for each in censuses if each.cases] or [each for each in tallies if each.amounts]
    are_alike = len({frozenset(each.words for each in table.columns) for table in tables}) == 1
    if not censuses and ((not are_alike and all(map(id_column, tables))) or not cases):
        return None
    if not cases and tables and not named:
        return None
    for doubt in (each.doubt for each in censuses if each.doubt):
        notify(f"The run will need an option. {doubt}")
    used = [*(each.table.source for each in cases), *(each.source for each in censuses)]
    rivals = [each for each in both if each not in censuses and not is_total(each.source.sheet or "")]
    used += [each.source for each in rivals]
    if unused := [str(table.source) for table in tables if table.source not in used]:
        notify(f"Not used in epi.yml: {listed(unused)}.")
    parts = parts_of_one(censuses, notify) if censuses else []
    lines, study = census_lines(cases, parts or censuses, parts is not None, options, notify)
    return _mention_rivals(censuses, rivals, notify) + lines, study


def _mention_rivals(used: list[Census], rivals: list[Census], notify: Notify) -> list[str]:
    if not rivals:
        return []
    said = (
        f"The results are of {listed(str(each.source) for each in used)} alone. Cases and people are also in "
        f"{listed(str(each.source) for each in rivals)}. Give each a folder of its own, or if they are parts of "
        "one population, put their rows in one table, with a column that tells them apart."
    )
    notify(said)
    return ["", comment(said)]


def _follows_people(table: Profile, censuses: list[Census]) -> bool:
    follow_up = find_follow_up(table)
    entry = follow_up.entry.column if follow_up.entry else None
    if censuses:  # cases, too, may have a date of registration, or a survival time
        return bool(entry and entry.is_called(names.ENTRY) and follow_up.exit.column and not follow_up.is_duration)
    return bool(entry or follow_up.exit.column) or (not table.usual("onset_date") and not table.usual("count"))


def _followed(tables: list[Profile], notify: Notify) -> Written:
    if len(list(filter(id_column, tables))) == 1:
        tables = [with_merged_rows(table) for table in tables]
    follow_ups = {table: find_follow_up(table) for table in tables}
    linked = [table for table in tables if id_column(table)]
    main = max(tables, key=lambda table: (_columns_known(follow_ups[table]), table.rows))
    chosen = choose_tables(linked if len(linked) > 1 else [main])
    [subjects, *_], [periods, *_] = chosen["subjects"], chosen["observation_periods"]
    records = {name: chosen[name] for name in ("episodes", "exposures", "deaths") if chosen[name]}
    follow_up = follow_ups[periods]

    # Only epi_observation_periods can do without an end, or be stacked.
    has_no_end = follow_up.times == "dates" and not follow_up.exit.column and id_column(periods)
    if (subjects is not periods and follow_up.times == "dates") or has_no_end or len(chosen["observation_periods"]) > 1:
        written, used = linked_lines(chosen), [table for each in chosen.values() for table in each]
        main = subjects
    else:
        main = periods if records else main
        titles = [column.title for column in main.columns]
        rivals = [table for table in tables if table is not main and [each.title for each in table.columns] == titles]
        lines, study = cohort_lines(main, follow_ups[main], rivals, "episodes" in records, "deaths" in records)
        written = lines + [line for name, each in records.items() for line in input_lines(name, each, main)], study
        used = [main, *rivals, *(table for each in records.values() for table in each)]
    if unused := [str(table.source) for table in tables if table not in used]:
        notify(f"Not used in epi.yml: {listed(unused)}.")
    settings = coverage_lines(chosen["episodes"], main, follow_up, notify)
    return written[0], replace(written[1], columns=label_columns_of(main), settings=settings)


def _columns_known(follow_up: FollowUp) -> int:
    return 2 * bool(follow_up.exit.column) + bool(follow_up.entry and follow_up.entry.column)
