"""Writes the inputs for tables of subjects, periods, episodes and exposures that share an id."""

import re
from collections import Counter

from dbt_epi.config.description import LAYOUTS
from dbt_epi.files.layout.header import plain_name
from dbt_epi.starter import names
from dbt_epi.starter.codes import definition_lines, holds_icd10
from dbt_epi.starter.cohort import guess_line
from dbt_epi.starter.deaths import date_of_death, death_dates, death_status, has_only_deaths, is_named_for_deaths
from dbt_epi.starter.follow_up import Guess, birth_column, date_columns, entry_and_exit, id_column
from dbt_epi.starter.non_cases import find_non_cases
from dbt_epi.starter.profiles import Column, Holds, Profile
from dbt_epi.starter.split_episodes import parts_among
from dbt_epi.starter.statuses import DEATH, is_flag
from dbt_epi.starter.study import Study
from dbt_epi.starter.table_names import shared_names
from dbt_epi.starter.yaml_text import asked, comment, noted, scalar, sequence

FILE_NAME_HINTS = {
    "subjects": "subject|patient|person|people|participant|member|cohort|demograph",
    "observation_periods": "observ|period|enrol|follow|regist|coverage",
    "episodes": "episode|diagnos|condition|event|case|claim|visit|admission",
    "exposures": "exposure|drug|treatment|medication|vaccin|prescri",
}
ABOUT = {
    "subjects": "Who: one row per person. Any other column can be a stratum.",
    "observation_periods": "When each was observed. An empty end_date means still observed.",
    "episodes": "What they had, and when. Death needs no episode: it comes from death_date.",
    "exposures": "What they were exposed to, and when.",
    "deaths": "Who died, and when. Their time at risk ends then, and `death` can be an outcome.",
}
QUESTIONS = {
    "subject_id": "Which column says who it is?",
    "start_date": "Which column says when it starts?",
    "onset_date": "Which column says when it starts?",
    "death_date": "Which column says when they died?",
    "end_date": "Which column says when it ends? null if it never does.",
}


def roles(name: str, table: Profile) -> dict[str, Guess]:
    """The columns of one input that the table has, or must have."""
    ids, dates = id_column(table), date_columns(table)
    found = {"subject_id": Guess(ids, [column for column in table.columns if column.holds is not Holds.DATES])}
    if name == "subjects":
        sex = next((column for column in table.columns if column.is_called(names.SEX) and not is_flag(column)), None)
        death = next((column for column in dates if column.is_called(names.DEATH)), None)
        optional = {"birth_date": birth_column(table), "death_date": death, "sex": table.usual("sex") or sex}
        return found | {role: Guess(column) for role, column in optional.items() if column}
    if name == "deaths":
        return found | {"death_date": date_of_death(table)}
    entry, exit_ = entry_and_exit(table, dates)
    if name == "observation_periods":
        return found | {"start_date": entry, "end_date": exit_}

    label, start = str(LAYOUTS[name].fixable), LAYOUTS[name].dates[0]
    coded = next(filter(holds_icd10, table.columns), None) if name == "episodes" else None
    if column := table.usual(label, lambda each: each.holds is not Holds.DATES and not is_flag(each)) or coded:
        found[label] = Guess(column)
    if name == "exposures" and (column := table.usual("level")):
        found["level"] = Guess(column)
    first = table.usual(start, dates.__contains__) or entry.column or (dates[0] if len(dates) == 1 else None)
    found[start] = Guess(first, dates)
    later = [each for each in dates if each is not first and (first is None or first.is_before(each))]
    if later:
        found["end_date"] = Guess(table.usual("end_date", later.__contains__) or _if_in(exit_.column, later), later)
    return found


def _if_in(column: Column | None, columns: list[Column]) -> Column | None:
    return column if column in columns else None


def choose_tables(tables: list[Profile]) -> dict[str, list[Profile]]:
    """The tables of each input. Episodes, exposures and deaths may have several, or none."""

    def is_hinted(name: str, table: Profile) -> bool:
        return bool(re.search(FILE_NAME_HINTS[name], table.short_name))

    def best(name: str, candidates: list[Profile]) -> Profile:
        def score(table: Profile) -> tuple[bool, int]:
            known = sum(guess.column is not None for guess in roles(name, table).values())
            return table.short_name == name, known + 1 * is_hinted(name, table) - 2 * (table in records)

        return max(candidates, key=score)

    def kind_of_records(table: Profile) -> str | None:
        if has_only_deaths(table) and all(each.is_full for each in death_dates(table)) and not birth_column(table):
            return "deaths"
        if table.short_name in FILE_NAME_HINTS:
            return table.short_name if table.short_name in ("episodes", "exposures") else None
        if birth_column(table) or is_hinted("observation_periods", table) or not date_columns(table):
            return None
        labelled = [name for name in ("exposures", "episodes") if LAYOUTS[name].fixable in roles(name, table)]
        hinted = [name for name in ("exposures", "episodes") if is_hinted(name, table)]
        return next(iter([name for name in hinted if name in labelled] or hinted or labelled[::-1]), None)

    deaths = [table for table in tables if is_named_for_deaths(table)]
    deaths = deaths if len(deaths) < len(tables) else []
    tables = [table for table in tables if table not in deaths]
    records = {table: kind for table in tables if (kind := kind_of_records(table))}
    subjects, periods = best("subjects", tables), best("observation_periods", tables)
    chosen = {
        "subjects": [subjects],
        "observation_periods": [periods],
        "episodes": [],
        "exposures": [],
        "deaths": deaths,
    }
    for table in tables:
        if table not in (subjects, periods) and id_column(table) and date_columns(table):
            is_more_periods = [each.title for each in table.columns] == [each.title for each in periods.columns]
            if is_more_periods and table not in records:
                chosen["observation_periods"].append(table)
                chosen["subjects"] += [table] * (subjects is periods)
            elif has_only_deaths(table):
                deaths.append(table)
            elif table in records or len(date_columns(table)) == 1:
                chosen[records.get(table, "episodes")].append(table)
    return chosen


def input_lines(name: str, tables: list[Profile], subjects: Profile) -> list[str]:
    lines = ["", comment(ABOUT[name]), f"epi_{name}:"]
    called = shared_names(parts_among(tables, subjects)[1]) if LAYOUTS[name].fixable else {}
    for table in tables:
        found, label = roles(name, table), LAYOUTS[name].fixable
        mapping = [f"from: {scalar(table.name)}"]
        if label and label not in found:
            mapping.append(f"{label}: {scalar(called[table] or label)}")
        mapping.append("columns:")
        for role, guess in found.items():
            mapping.append(guess_line(f"  {role}", guess, QUESTIONS.get(role, ""), *["null"] * (role == "end_date")))
        mapping += _where_lines(name, table, found, table is subjects)
        first, rest = ("  - ", "    ") if len(tables) > 1 else ("  ", "  ")
        lines += [first + mapping[0], *(rest + line for line in mapping[1:])]
    return lines + (_definitions(tables) if name == "episodes" else [])


def _where_lines(name: str, table: Profile, found: dict[str, Guess], is_of_subjects: bool) -> list[str]:
    if name == "deaths" and (time := found["death_date"].column):
        status = death_status(table, time)
        # The subjects' own dates are read in any case, so there a `where` loses none.
        if status and (not status.unflagged or is_of_subjects):
            return [f"where: {status.where}"]
        return [comment(f"Those with no {time.title} count as alive, and the run warns of them.")] * (
            None in time.texts
        )
    lines = []
    for each in find_non_cases(table, [guess.column for guess in found.values()]) if name == "episodes" else ():
        key = f"  {scalar(each.column.title)}: "
        lines.append(
            asked(key + "{}", *each.question) if each.question else noted(key + sequence(each.others), each.reason)
        )
    return ["where:", *lines] if lines else []


def _with_further_deaths(chosen: dict[str, list[Profile]]) -> dict[str, list[Profile]]:
    """Those that epi_subjects would miss: in a table of periods, or with a status and no date, of which a run warns."""
    further = [each for each in chosen["observation_periods"] if each not in chosen["subjects"] and death_dates(each)]
    if "death_date" in roles("subjects", chosen["subjects"][0]):
        times = {table: date_of_death(table).column for table in chosen["subjects"]}
        statuses = {table: death_status(table, time) for table, time in times.items() if time}
        further = [table for table, status in statuses.items() if status and status.undated]
    return chosen | {"deaths": chosen["deaths"] + further}


def _definitions(tables: list[Profile]) -> list[str]:
    found = [roles("episodes", table) for table in tables]
    codes: Counter[str] = Counter()
    for table, own in zip(tables, found, strict=True):
        if not (column := own.get("condition", Guess(None)).column):
            return []
        codes.update({code: int(rows or 0) for (code,), rows in table.sums([column], None)})
    return definition_lines(codes, False, ", use_record_end: true" * any("end_date" in own for own in found))


def linked_lines(chosen: dict[str, list[Profile]]) -> tuple[list[str], Study]:
    subjects = chosen["subjects"][0]
    found = roles("subjects", subjects)
    chosen = _with_further_deaths(chosen)
    lines = [line for name, tables in chosen.items() if tables for line in input_lines(name, tables, subjects)]
    outcomes = None
    if not chosen["episodes"]:
        episodes, outcomes = _from_dates_left_over(subjects, found, bool(chosen["deaths"]))
        lines += ["", comment(ABOUT["episodes"]), *episodes]
    return lines, Study(["sex"] * ("sex" in found), "birth_date" in found, outcomes)


def _from_dates_left_over(
    table: Profile, found: dict[str, Guess], has_listed_deaths: bool
) -> tuple[list[str], dict[str, str]]:
    periods = roles("observation_periods", table)
    taken = [guess.column for guess in [*found.values(), *periods.values()]]
    dates = [each for each in date_columns(table) if each not in taken and each.known and periods["start_date"].column]
    ids = found["subject_id"].column
    outcomes = {plain_name(each.title) or "event": each for each in dates if ids}
    lines = [
        f"  - {{from: {scalar(table.name)}, condition: {scalar(name)}, "
        f"columns: {{subject_id: {scalar(ids.title)}, onset_date: {scalar(column.title)}, end_date: null}}}}"
        for name, column in outcomes.items()
        if ids
    ]
    named = dict.fromkeys([*outcomes, *[DEATH] * ("death_date" in found or has_listed_deaths)], "")
    if not named:
        return [asked("epi_episodes: {}", "Which file has the events, as subject_id, condition, onset_date?", [])], {}
    return ["epi_episodes:", *lines] if lines else ["epi_episodes: []"], named
