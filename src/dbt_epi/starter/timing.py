"""What the rows of the cases and the people cover, and the intervals that a study can then have."""

from datetime import date

from dbt_epi.errors import listed
from dbt_epi.files.census.headings import YEAR
from dbt_epi.files.options import Notify
from dbt_epi.starter.empty_years import empty_years
from dbt_epi.starter.periods import Period, period_in_years, period_of_dates, quarter_of, step_of, years_of
from dbt_epi.starter.roles import dating_columns
from dbt_epi.starter.table_names import year_in_name
from dbt_epi.starter.tallies import Tally
from dbt_epi.starter.yaml_text import Question, noted

UNITS = ("day", "week", "month", "quarter", "year", "years")
ANY_YEAR = 2000


class Timing:
    def __init__(self, cases: list[Tally], people: list[Tally], notify: Notify) -> None:
        self.cases, self.people, self.notify = cases, people, notify
        self.periods = {tally: self._period(tally) for tally in cases + people}
        self.covers: dict[Tally, str | Question] = {
            tally: covers for tally in cases if (covers := self.periods[tally].covers or self._years_covered(tally))
        }
        for tally in people:
            years = self.periods[tally].years
            same = [self.covers[each] for each in cases if each in self.covers and self.periods[each].years == years]
            if YEAR in tally.roles and step_of(years) > 1 and (same or tally.is_person_years):
                self.covers[tally] = same[0] if same else f"{step_of(years)} years"
        self.is_dateless = bool(cases) and not any(YEAR in each.roles or dating_columns(each.table) for each in cases)
        self.gaps = self._gaps()

    def _period(self, tally: Tally) -> Period:
        is_counted = bool(tally.amounts)
        if dates := tally.roles.get("onset_date"):
            period = period_of_dates(tally.labels(dates) if is_counted else set(filter(None, dates.texts)), is_counted)
            if period.covers == "week" and dates.is_called(r"\bend") and tally in self.cases:
                self.notify(
                    f"A run takes {dates.title} for a week's first day. If it is the last, weeks are six days late."
                )
            return period
        if YEAR not in tally.roles:
            year = year_in_name(tally.table) if self._is_one_of_several(tally) else None
            return Period("year", None, [date(year, 1, 1)] if year else [])
        for unit in ("week", "month"):
            if unit in tally.roles and tally in self.cases:
                if within := period_in_years(unit, tally.sums([tally.roles[YEAR], tally.roles[unit]]), is_counted):
                    return within
                self.notify(
                    f"{tally.table.source}: {tally.roles[unit].title} is not on every row a {unit} of that "
                    "year's ISO calendar, so the cases count by year."
                )
        if quarters := sorted(filter(None, map(quarter_of, tally.labels(tally.roles[YEAR])))):
            return Period("quarter", None, quarters, is_counted)
        spans = {span for label in tally.labels(tally.roles[YEAR]) if (span := years_of(label))}
        unit = "years" if any(length > 1 for _, length in spans) else "year"
        return Period(unit, None, sorted({date(first, 1, 1) for first, _ in spans}), is_counted)

    def _is_one_of_several(self, tally: Tally) -> bool:
        return tally.stack is not None or (tally in self.people and len(self.people) > 1)

    def _years_covered(self, cases: Tally) -> str | Question | None:
        period = self.periods[cases]
        step, is_person_years = step_of(period.years), any(each.is_person_years for each in self.people)
        if not cases.amounts or period.unit != "year" or YEAR not in cases.roles or step == 1:
            return None
        is_named = cases.roles[YEAR].is_called(r"^(period|per|p ?\d?)$")
        if len(period.years) < 3 and not is_named and not is_person_years:
            return None
        period.unit = "years"
        is_yearly = any(period.years[0] + 1 in self.periods[each].years for each in self.people)
        if is_named or is_person_years or is_yearly:
            return f"{step} years"
        question = f"The years are {step} apart. Is each row for all {step}, or for its own year alone?"
        return Question(question, [f"{step} years", "1 years"])

    def _gaps(self) -> list[int]:
        """Years in which a common condition has no row, and which would pass for years with no case."""
        if any(self.periods[each].unit == "years" for each in self.cases):
            return []
        condition, gaps = empty_years({each: self.periods[each] for each in self.cases})
        if gaps:
            self.notify(
                f"{condition} has no row for {listed(map(str, gaps), 6)}, and will have a rate of 0 there. "
                "So the study has no overall rate: for that, set its outcomes, start_date and end_date."
            )
        return gaps

    def is_over_years(self, people: Tally) -> bool:
        return people in self.covers or self.periods[people].unit == "years"

    def is_in_one_table(self, cases: Tally) -> bool:
        return any(each.table is cases.table for each in self.people)

    def stand_in(self, tally: Tally) -> str | Question:
        """The year of a table that has none."""
        years = sorted({year for period in self.periods.values() for year in period.years})
        if (named := year_in_name(tally.table)) and years:
            return str(named)
        if len(years) == 1 or (not years and self.is_dateless):
            if not years and tally is self.cases[0]:
                self.notify(
                    f"{tally.table.source} has no year, so {ANY_YEAR} stands in for one. No rate depends on it."
                )
            return str(years[0] if years else ANY_YEAR)
        return Question("Which year is this table for?", [str(year) for year in years])

    @property
    def _period_of_study(self) -> Period:
        return max(
            (self.periods[each] for each in self.cases), key=lambda each: UNITS.index(each.unit), default=Period()
        )

    @property
    def intervals(self) -> list[str]:
        unit = self._period_of_study.unit
        if unit == "years" or (self.is_dateless and not any(each.years for each in self.periods.values())):
            return ["overall"]
        return [unit] * (unit in ("week", "month", "quarter")) + ["year"] + ["overall"] * (not self.gaps)

    def settings(self) -> list[str]:
        lines = self._period_of_study.settings()
        years = {year for each in self.people for year in self.periods[each].years}
        own = {year for each in self.cases if each.amounts for year in self.periods[each].years}
        if self.people and len(own or years) >= 3 and "year" in self.intervals and not self.gaps:
            lines.append(noted("trend: true", "the annual percent change"))
        return lines
