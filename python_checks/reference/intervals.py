"""A study's intervals. A time is a date on the calendar scale, and a day since entry on the follow-up scale."""

import math
from dataclasses import dataclass
from datetime import date
from itertools import count, groupby

from reference.dates import DAY, DAYS_IN, days_from


@dataclass(eq=False)
class Interval:
    unit: str
    number: int
    label: str
    times: list
    is_complete: bool

    @property
    def is_on_calendar(self):
        return isinstance(self.times[0], date)

    @property
    def columns(self):
        return {
            "interval_unit": self.unit,
            "interval_number": self.number,
            "interval_label": self.label,
            "interval_start": self.times[0] if self.is_on_calendar else None,
            "interval_end": self.times[-1] if self.is_on_calendar else None,
            "is_complete": self.is_complete,
        }

    def point(self, which):
        first = self.times[0]
        if which != "middle":
            return first if which == "start" else self.times[-1]
        if self.is_on_calendar and self.is_complete:
            if self.unit == "year":
                return first.replace(month=7)
            if self.unit == "quarter":
                return first.replace(month=first.month + 1, day=15)
            if self.unit == "month":
                return first.replace(day=15)
        return self.times[(len(self.times) - 1) // 2]


CALENDAR_LABELS = {
    "day": date.isoformat,
    "week": lambda day: f"{day.isocalendar().year}-W{day.isocalendar().week:02}",
    "month": lambda day: f"{day.year}-{day.month:02}",
    "quarter": lambda day: f"{day.year}-Q{(day.month + 2) // 3}",
    "year": lambda day: str(day.year),
}


def calendar_intervals(unit, window):
    label_of = CALENDAR_LABELS[unit]
    for number, (label, group) in enumerate(groupby(window, label_of), start=1):
        days = list(group)
        yield Interval(unit, number, label, days, label not in (label_of(days[0] - DAY), label_of(days[-1] + DAY)))


def follow_up_intervals(unit, follow_up):
    for number in count(1):
        first, after = math.floor((number - 1) * DAYS_IN[unit]), math.floor(number * DAYS_IN[unit])
        if first >= len(follow_up):
            return
        yield Interval(unit, number, f"{unit} {number}", follow_up[first:after], after <= len(follow_up))


def intervals_of(study, unit, last_follow_up_day):
    on_calendar = study.time_scale == "calendar"
    times = days_from(study.start_date, study.end_date) if on_calendar else list(range(last_follow_up_day + 1))
    if unit == "overall":
        return [Interval(unit, 1, "overall", times, not study.is_cut_by_as_of_date)] if times else []
    return list(calendar_intervals(unit, times) if on_calendar else follow_up_intervals(unit, times))
