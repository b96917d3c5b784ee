"""Writes epi_cohort for a table with an entry, an exit and what happened."""

from collections import Counter
from dataclasses import dataclass, field

from dbt_epi.errors import counted
from dbt_epi.files.layout.header import plain_name
from dbt_epi.starter import names
from dbt_epi.starter.deaths import death_status
from dbt_epi.starter.follow_up import FollowUp, Guess, age_column, id_column, likely_units
from dbt_epi.starter.profiles import Column, Holds, Profile
from dbt_epi.starter.statuses import DEATH, could_be_status, is_flag, is_named_as_status, meaning, status_at
from dbt_epi.starter.study import Study
from dbt_epi.starter.visits import changing_states, ending_flag
from dbt_epi.starter.yaml_text import asked, comment, noted, scalar, sequence

FEW_ROWS = 10  # in a longer table, a date that everyone has is no outcome


@dataclass
class Events:
    """Lines without their indent, by the name of the condition."""

    lines: dict[str, str] = field(default_factory=dict)
    outcomes: dict[str, str] = field(default_factory=dict)  # the keys of each, as YAML
    used: list[Column] = field(default_factory=list)

    def add(self, name: str, value: str, question: tuple[str, list[str]] | None = None, keys: str | None = "") -> str:
        while name in self.lines:
            name += "_2"
        line = f"{scalar(name)}: {value}"
        self.lines[name] = asked(line, *question) if question else line
        if keys is not None:
            self.outcomes[name] = keys
        return name


def cohort_lines(
    table: Profile, follow_up: FollowUp, rivals: list[Profile], deaths_only: bool, has_listed_deaths: bool
) -> tuple[list[str], Study]:
    """`rivals` are tables that look the same. With `deaths_only`, the events are in another table."""
    ids = id_column(table)
    lines = ["", "# One row per person, or per stretch of follow-up. Any other column can be a stratum.", "epi_cohort:"]
    if rivals:
        question = "Which table? To use several, put their rows in one."
        lines.append(asked("  from: {}", question, [scalar(each.name) for each in [table, *rivals]]))
    else:
        lines.append(f"  from: {scalar(table.name)}")
    if ids and not ids.is_unique and follow_up.entry is None:
        question = f"{ids.title} repeats, but all rows start at 0. Is each row followed on its own (null), or each id?"
        lines.append(asked("  id: {}", question, ["null", scalar(ids.title)]))
    elif ids:
        lines.append(f"  id: {scalar(ids.title)}")
    if table.is_merged:
        lines.append(noted("  merge_rows: true", "a person's rows are one, as each column has one value for them"))
    lines += _time_lines(follow_up)

    age = age_column(table)
    if follow_up.birth:
        lines.append(f"  birth: {scalar(follow_up.birth.title)}")
    elif age := (age if age and age.is_fixed_within(ids) and not _counts_ages(follow_up) else None):
        lines.append(noted(f"  age: {scalar(age.title)}", "in years, at the start"))

    events = _events(table, follow_up, ids, deaths_only, has_listed_deaths)
    if DEATH in events.lines:
        lines.append(f"  {events.lines.pop(DEATH)}")
    if events.lines and not deaths_only:
        lines.append(noted("  events:", "if one of these is death, move it up as `death`"))
        lines += [f"    {line}" for line in events.lines.values()]
    lines += _left_over(follow_up, events)

    sexes = (each for each in table.columns if each.is_called(names.SEX) and each.is_fixed_within(ids))
    strata = [sex.title for sex in sexes][:1]
    if ids and follow_up.entry and not ids.is_unique:
        strata += [each.title for each in changing_states(table, ids) if each not in events.used + follow_up.moments][
            :2
        ]
    return lines, Study(strata, bool(follow_up.birth or age), None if deaths_only else events.outcomes, rate_per=1000)


def _counts_ages(follow_up: FollowUp) -> bool:
    return follow_up.is_duration and bool(follow_up.exit.column and follow_up.exit.column.is_called(r"^age|\bage\b"))


def _time_lines(follow_up: FollowUp) -> list[str]:
    lines, exit_ = [], follow_up.exit.column
    if follow_up.times is None:
        extent = f"{exit_.title}, which goes up to {max(exit_.known):g}" if exit_ else "the time of exit"
        lines.append(asked("  times: {}", f"What is the unit of {extent}?", likely_units(exit_)))
    elif follow_up.times != "dates":
        line = f"  times: {follow_up.times}"
        lines.append(noted(line, follow_up.reason) if follow_up.reason else line)
    if follow_up.origin:
        lines.append(noted(f"  origin: {scalar(follow_up.origin.title)}", "the times count from this day"))
    if follow_up.entry:
        question = "Which column says when follow-up starts?" + " null if at 0." * follow_up.is_duration
        lines.append(guess_line("  entry", follow_up.entry, question, *["null"] * follow_up.is_duration))
    return [*lines, guess_line("  exit", follow_up.exit, "Which column says when follow-up ends?")]


def guess_line(key: str, guess: Guess, question: str, *other_answers: str) -> str:
    if guess.column:
        return f"{key}: {scalar(guess.column.title)}"
    return asked(f"{key}: {{}}", question, [*(scalar(each.title) for each in guess.likely[:5]), *other_answers])


def _events(
    table: Profile, follow_up: FollowUp, ids: Column | None, deaths_only: bool, has_listed_deaths: bool
) -> Events:
    events, exit_ = Events(), follow_up.exit.column
    entry = follow_up.entry.column if follow_up.entry else None
    others = [each for each in follow_up.moments if each not in (entry, exit_)]
    timed: dict[Column, Column | None] = {}  # each status, with its time unless that is the exit
    for time in [exit_, *others] if exit_ else []:
        for status in status_at(table, time, is_exit=False):
            timed.setdefault(status, None if time is exit_ else time)
    events.used = [time for time in timed.values() if time]
    if death := next((each for each in others if _is_time_of_death(each, follow_up, timed)), None):
        _add_time_of_death(events, table, death, exit_)
        events.used.append(death)
    timed |= {each: None for each in table.columns if is_named_as_status(each) and each not in [*timed, exit_, entry]}

    # Statuses that explain themselves come first. Once there is an outcome, the others are not worth a question.
    for status in sorted(timed, key=lambda each: not meaning(each).outcomes):
        _add_status(events, status, timed[status], exit_, ids if entry else None)
    for time in others if not follow_up.is_duration else ():
        is_rare = not time.is_full or table.rows < FEW_ROWS
        is_later = entry is not None and entry.is_before(time) and time.holds is not Holds.NOTHING
        if time not in events.used and is_rare and is_later and not time.is_called(f"{names.EXIT}|{names.ENTRY}"):
            events.add(plain_name(time.title) or "event", scalar(time.title))
            events.used.append(time)
    if has_listed_deaths:
        events.outcomes.setdefault(DEATH, "")
    if not events.outcomes and not deaths_only and exit_:
        ending = ending_flag(table, ids, entry) if ids and entry else None
        if ending := ending or _flag_of_leaving_early(table, exit_):
            _add_status(events, ending, None, exit_, None)
    if not events.outcomes and not deaths_only:
        flags = sorted(filter(could_be_status, table.columns), key=lambda each: not is_flag(each))
        likely = [_where(each, meaning(each).outcomes.get(meaning(each).name, [max(each.levels)])) for each in flags]
        events.add("event", "{where: {}}", ("On which rows does follow-up end with the event?", likely))
    return events


def _add_time_of_death(events: Events, table: Profile, time: Column, exit_: Column | None) -> None:
    """With its status, so that the run warns of the dead who have no time."""
    status, title = death_status(table, time), scalar(time.title)
    if not status or (status.unflagged and not status.undated):
        events.add(DEATH, title)
        return
    both = f"{{at: {title}, where: {status.where}}}"
    lacking = f"{time.title} is empty on {counted(status.undated, 'row')} of the dead"
    if status.unflagged:
        question = f"{lacking}, and {status.column.title} misses {status.unflagged:,} that have one. Which is right?"
        events.add(DEATH, "{}", (question, [both, title, f"{{where: {status.where}}}"]))
        return
    events.add(DEATH, both)
    if status.undated:
        advice = f". If all died at {exit_.title}, remove `at`" if exit_ else ""
        events.lines[DEATH] = noted(events.lines[DEATH], f"{lacking}, who are not counted{advice}")


def _flag_of_leaving_early(table: Profile, exit_: Column) -> Column | None:
    """Where a study ends at one time for all, the event is the flag of everyone who left before it."""
    last = max(exit_.known, default=0)
    early = [row for row, time in enumerate(exit_.values) if time is not None and time < last]
    flags = [each for each in table.columns if is_flag(each) and could_be_status(each) and 0 in each.values]
    found = [each for each in flags if len(early) >= FEW_ROWS and all(each.values[row] == 1 for row in early)]
    return found[0] if len(found) == 1 else None


def _is_time_of_death(time: Column, follow_up: FollowUp, timed: dict[Column, Column | None]) -> bool:
    """A column that is empty for the living."""
    if not time.is_called(names.DEATH) or time in timed or time in timed.values() or is_flag(time):
        return False
    return not follow_up.is_duration or (not time.is_full and time.is_called(names.DURATION))


def _add_status(events: Events, status: Column, time: Column | None, exit_: Column | None, ids: Column | None) -> None:
    found, at = meaning(status), f"at: {scalar(time.title)}, " if time else ""
    if not found.outcomes and found.name not in events.lines and (time or not events.used or found.name == DEATH):
        counts = ", ".join(f"{level} on {rows:,}" for level, rows in status.levels.items())
        question = (
            f"Which values of {status.title} mean {'death' if found.name == DEATH else 'the event'}? Rows: {counts}."
        )
        events.add(found.name, f"{{{at}where: {{{scalar(status.title)}: [{{}}]}}}}", (question, _likely_values(status)))
    for name, values in found.outcomes.items():
        if name == DEATH and DEATH in events.lines:
            continue
        name = events.add(name, f"{{{at}where: {_where(status, values)}}}")
        if ids and name != DEATH and _recurs(status, ids):
            events.outcomes[name] = "duration_days: 1, washout_days: 0"
        elif time and exit_ and name != DEATH and is_flag(status) and _ends_sooner(status, time, exit_):
            rest = [level for level in status.levels if level not in values]
            unseen = events.add(f"{name}_follow_up_ends", f"{{{at}where: {_where(status, rest)}}}", keys=None)
            events.outcomes[name] = f"censored_by: {sequence([unseen])}"
    if found.outcomes or found.name in events.lines:
        events.used.append(status)


def _likely_values(status: Column) -> list[str]:
    """Of two codes the higher is mostly the event, and 0 is mostly for those who had none."""
    levels = sorted(status.levels, key=lambda level: (len(level), level))
    if len(levels) > 2 and levels[0] != "0":
        return [scalar(level) for level in levels]
    singles = [scalar(level) for level in reversed(levels)]
    return singles if len(levels) < 3 else [singles[0], ", ".join(map(scalar, levels[1:])), *singles[1:]]


def _where(status: Column, values: list[str]) -> str:
    return f"{{{scalar(status.title)}: {sequence(values)}}}"


def _recurs(status: Column, ids: Column) -> bool:
    subjects = Counter(subject for subject, value in zip(ids.texts, status.values, strict=True) if value == 1)
    return is_flag(status) and max(subjects.values(), default=0) > 1


def _ends_sooner(status: Column, time: Column, exit_: Column) -> bool:
    """Whether some who never had the event were followed for it only until a time before their exit."""
    rows = zip(status.values, time.values, exit_.values, strict=True)
    return any(flag == 0 and own is not None and last is not None and own < last for flag, own, last in rows)


def _left_over(follow_up: FollowUp, events: Events) -> list[str]:
    taken = [*events.used, follow_up.exit.column, follow_up.entry and follow_up.entry.column]
    unused = [
        each.title
        for each in follow_up.moments
        if each not in taken and (not follow_up.is_duration or each.is_called(names.DURATION))
    ]
    if not unused or not follow_up.exit.column:
        return []
    return [
        "  " + comment(f"Not used: {', '.join(unused)}. Any may go under `events` or `exposures`, as name: column.")
    ]
