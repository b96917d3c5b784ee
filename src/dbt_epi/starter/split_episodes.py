"""Keeps a study to the years and the subjects for which there are files of episodes."""

from collections import defaultdict
from collections.abc import Sequence

from dbt_epi.errors import listed
from dbt_epi.files.options import Notify
from dbt_epi.starter.follow_up import FollowUp, date_columns
from dbt_epi.starter.profiles import Column, Holds, Profile
from dbt_epi.starter.table_names import NamedPart, parts_named, year_in_name
from dbt_epi.starter.yaml_text import asked, noted, scalar, sequence

MOST_LABELS = 50


def parts_among(tables: Sequence[Profile], subjects: Profile) -> tuple[Column | None, dict[Profile, NamedPart]]:
    """A label counts only where it is all that names differ in: stroke.csv is no part for a `history` of stroke."""
    labelled = [each for each in subjects.columns if each.holds is Holds.TEXT and 1 < len(each.levels) <= MOST_LABELS]
    column, parts = parts_named(tables, {each: each.labels for each in labelled})
    stems = [part.stem for part in parts.values() if part.label and part.stem]
    is_split = len(set(stems)) < len(stems) and all(part.stem for part in parts.values() if part.label)
    return (column, parts) if is_split else parts_named(tables, {})


def coverage_lines(episodes: list[Profile], subjects: Profile, follow_up: FollowUp, notify: Notify) -> list[str]:
    column, parts = parts_among(episodes, subjects)
    stacks = defaultdict(list)
    for table, part in parts.items():
        stacks[part.stem].append(table)
    split = [tables for tables in stacks.values() if len(tables) > 1]
    lines = _window_lines(split, follow_up, notify)
    labels = [own for tables in split if None not in (own := {parts[each].label for each in tables})]
    if column and (others := [label for label in column.labels if any(label not in own for own in labels)]):
        covered = [label for label in column.labels if label not in others]
        question = f"No file of episodes is named for {listed(others, 6)}. In which were they collected?"
        likely = [sequence(each) for each in (covered, column.labels) if each]
        lines.append(asked(f"include: {{{scalar(column.title)}: {{}}}}", question, likely))
    return lines


def _window_lines(stacks: list[list[Profile]], follow_up: FollowUp, notify: Notify) -> list[str]:
    entry, exit_ = follow_up.entry.column if follow_up.entry else None, follow_up.exit.column
    yearly = [years for tables in stacks if (years := _years_of_files(tables))]
    if not yearly or follow_up.times != "dates" or not entry or not entry.known:
        return []
    years = set.intersection(*yearly)
    last = int(max(exit_.known)) if exit_ and exit_.known and exit_.is_full else max(map(max, yearly)) + 1
    first = round(min(entry.known), 2)
    if gaps := [year for year in range(min(map(min, yearly)), max(map(max, yearly))) if year not in years]:
        notify(f"A file of episodes is missing for {listed(map(str, gaps), 6)}, so a rate over those years is too low.")
    if not years:
        return []
    lines = [noted(f"start_date: {min(years)}-01-01", "where the files of episodes start")] * (first < min(years))
    return lines + [noted(f"end_date: {max(years)}-12-31", "where the files of episodes end")] * (last > max(years))


def _years_of_files(tables: list[Profile]) -> set[int]:
    """Empty if a name's year is not that of its episodes, as when it is the year of an extract."""
    years = set()
    for table in tables:
        year = year_in_name(table)
        dates = [each.known for each in date_columns(table) if each.known]
        if not year or (dates and not any(year - 0.01 <= min(own) <= max(own) <= year + 1.01 for own in dates)):
            return set()
        years.add(year)
    return years
