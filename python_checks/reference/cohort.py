"""Everyone's days in one study, and the cells that they fall into."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from reference.intervals import Interval, intervals_of
from reference.population import days_after_each_rule, is_included
from reference.risk import follow
from reference.strata import age_groups, level_on, stratified_by, stratum_columns
from reference.studies import Study
from reference.targets import followed


@dataclass
class Cell:
    study: Study
    outcome: str
    interval: Interval
    stratum: dict
    days: list

    @property
    def columns(self):
        return {
            "study": self.study.name,
            "outcome": self.outcome,
            **self.interval.columns,
            "stratified_by": stratified_by(self.stratum),
            **stratum_columns(self.study, self.stratum),
            "is_suppressed": False,
        }

    @cached_property
    def events(self):
        return sum(day.is_event for day in self.days)

    @cached_property
    def person_days(self):
        return sum(day.is_at_risk for day in self.days)

    def rounded_days(self, days):
        """Days as they are shown: in an interval of up to 31 days, like a count of people who are there throughout."""
        length, multiple = len(self.interval.times), self.study.round_counts_to
        step = length * multiple if multiple > 1 and length <= 31 else 1
        return (2 * days + step) // (2 * step) * step

    @property
    def shown_days(self):
        return self.rounded_days(self.person_days)

    def where(self, name, level):
        days = [day for day in self.days if day.levels[name] == level]
        return Cell(self.study, self.outcome, self.interval, self.stratum | {name: level}, days)


def grouped(items, key):
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups


def levels_by_day(study, subject, days):
    names, groups = study.stratum_names, age_groups(study)
    return {
        day: {name: level_on(days[0] if name in study.at_entry else day, subject, name, groups) for name in names}
        for day in days
    }


class Cohort:
    def __init__(self, study, subjects):
        self.study, self.subjects = study, subjects
        self._cells = {}
        self.days_by_rule = {s: days_after_each_rule(study, s) for s in subjects if is_included(study, s)}
        self.population = {
            subject: levels_by_day(study, subject, days)
            for real_subject, days_by_rule in self.days_by_rule.items()
            for subject, days in followed(study.target, real_subject, days_by_rule)
            if days
        }
        self.last_follow_up_day = max(((max(days) - min(days)).days for days in self.population.values()), default=0)
        # By outcome and subject, the days in the population, in order.
        self.histories = {
            outcome.name: {subject: follow(subject, days, outcome) for subject, days in self.population.items()}
            for outcome in study.outcomes
        }

    def time_of(self, day):
        return day.date if self.study.time_scale == "calendar" else day.follow_up_day

    def strata(self, names):
        """The combinations of levels that have population time anywhere in the study."""
        if not names:
            return [()]
        return sorted({tuple(map(levels.get, names)) for days in self.population.values() for levels in days.values()})

    def cells(self, names, units=None):
        """Several measures ask for the same ones."""
        asked = tuple(names), tuple(units or self.study.intervals)
        if asked not in self._cells:
            self._cells[asked] = list(self._find_cells(*asked))
        return self._cells[asked]

    @cached_property
    def _days_at(self):
        return {
            outcome: grouped((day for days in histories.values() for day in days), self.time_of)
            for outcome, histories in self.histories.items()
        }

    def _find_cells(self, names, units):
        strata = self.strata(names)
        intervals = [interval for unit in units for interval in intervals_of(self.study, unit, self.last_follow_up_day)]
        for outcome, days_at in self._days_at.items():
            for interval in intervals:
                days = (day for time in interval.times for day in days_at[time])
                days_in = grouped(days, lambda day: tuple(map(day.levels.get, names)))
                for levels in strata:
                    yield Cell(self.study, outcome, interval, dict(zip(names, levels, strict=True)), days_in[levels])
