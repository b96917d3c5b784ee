"""What each of a subject's days in the population means for one outcome."""

from dataclasses import dataclass
from datetime import date

from reference.dates import DAY, NEVER
from reference.subjects import Subject


@dataclass(slots=True)
class Day:
    subject: Subject
    date: date
    follow_up_day: int
    levels: dict
    has_outcome: bool
    is_at_risk: bool
    is_event: bool
    has_competing_event: bool


def last_day_of(episode, outcome):
    if episode.end is None and outcome.duration_days is not None:
        return episode.start + (outcome.duration_days - 1) * DAY
    return episode.end or NEVER


def is_in_washout(day, end, outcome):
    return outcome.washout_days is None or (day - end).days <= outcome.washout_days


def follow(subject, levels_by_day, outcome):
    """A `Day` for each day in the population. `levels_by_day` has those days, in order."""
    episodes = [(episode.start, last_day_of(episode, outcome)) for episode in subject.episodes_of(outcome.conditions)]
    exclusions = subject.episodes_of(outcome.excluded_by)
    endings = subject.episodes_of([*outcome.censored_by, *outcome.competing])
    competing_days = {subject.death, *(episode.start for episode in subject.episodes_of(outcome.competing))}
    entry, had_event, days = min(levels_by_day), False, []
    for day, levels in levels_by_day.items():
        has_outcome = any(onset <= day <= end for onset, end in episodes)
        is_at_risk = not (
            any(onset < day and is_in_washout(day, end, outcome) for onset, end in episodes)
            or any(episode.start < day <= (episode.end or NEVER) for episode in exclusions)
            or any(episode.start < day for episode in endings)
            or (had_event and not outcome.repeat_events)
        )
        is_event = is_at_risk and any(onset == day for onset, _ in episodes)
        had_event = had_event or is_event
        follow_up_day = (day - entry).days
        days.append(Day(subject, day, follow_up_day, levels, has_outcome, is_at_risk, is_event, day in competing_days))
    return days


def first_run(days):
    """The unbroken run of days at risk that `days` open with, up to and including its first event."""
    run = []
    for day in days:
        if not day.is_at_risk or (run and day.date != run[-1].date + DAY):
            break
        run.append(day)
        if day.is_event:
            break
    return run
