"""Reads dates in the spellings that people use, and refuses those that could mean two days."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from pathlib import Path

from babel.dates import get_month_names

from dbt_epi.errors import UserError, shortened
from dbt_epi.files.options import Notify, ReadOptions

ORDERS = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}
MONTH_LANGUAGES = ("en", "de", "fr", "es", "it", "nl", "pt")
TIME_OF_DAY = r"(?i)(T|,? +|:)\d{1,2}:\d\d(:\d\d([.,]\d+)?)? *([ap]\.?m\.?)? *(Z|UTC|GMT|[+-]\d\d(:?\d\d)?)?$"

EXCEL_DAY_ZERO = date(1899, 12, 30)
# SAS, Stata and R count days from 1960 or 1970, so for them these numbers lie beyond 2050.
ONLY_EXCEL_DAYS = range(33_000, 80_000)
# Smaller numbers are more often years, or codes for a missing value.
LIKELY_DAYS = range(10_000, 80_000)

COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:\.0|T?\d{6}Z?)?")
NUMERIC = re.compile(r"(\d{1,4}) ?[-./ 年] ?(\d{1,2}) ?[-./ 月] ?(\d{1,4})[.日]?")
DAY = r"(\d{1,2})(?:st|nd|rd|th)?"
DAY_THEN_NAME = re.compile(DAY + r"[-./ ]*([^\W\d]+)[-.,/ ]*(\d{4}|\d\d)")
NAME_THEN_DAY = re.compile(r"([^\W\d]+)[-./ ]*" + DAY + r"[-.,/ ]+(\d{4}|\d\d)")
YEAR_THEN_NAME = re.compile(r"(\d{4})[-./ ]*([^\W\d]+)[-./ ]*(\d{1,2})")
DAY_COUNT = re.compile(r"(-?\d{1,7})(?:[.,]\d+)?")


@dataclass(frozen=True)
class Cell:
    """Where a text first stands in a column."""

    column: str
    row: int
    text: str

    def __str__(self) -> str:
        return f'row {self.row}, column {self.column}: "{shortened(self.text)}"'


@dataclass(frozen=True)
class Parts:
    year: int
    month: int
    day: int
    has_century: bool

    def as_date(self, two_digit_years_from: int) -> date | None:
        year = self.year if self.has_century else two_digit_years_from + (self.year - two_digit_years_from) % 100
        try:
            return date(year, self.month, self.day) if year >= 1000 else None
        except ValueError:
            return None


def readings(text: str) -> dict[str, Parts]:
    """What the text means under each order that makes it a date. One that shows its own order means the same in all."""
    text = unicodedata.normalize("NFKC", text).lower()
    if spelled := _self_explaining(text):
        candidates = dict.fromkeys(ORDERS, spelled)
    elif match := NUMERIC.fullmatch(text):
        first, second, third = match.groups()
        candidates = {"dmy": (third, second, first), "mdy": (third, first, second), "ymd": (first, second, third)}
    else:
        return {}
    parts = {
        order: Parts(int(year), int(month), int(day), len(year) == 4)
        for order, (year, month, day) in candidates.items()
        if len(year) in (2, 4) and len(day) <= 2
    }
    return {order: each for order, each in parts.items() if each.as_date(2000)}


def _self_explaining(text: str) -> tuple[str, str, str] | None:
    if match := COMPACT.fullmatch(text.upper()) or NUMERIC.fullmatch(text):
        return (match[1], match[2], match[3]) if len(match[1]) == 4 else None
    for pattern, (year, name, day) in (
        (DAY_THEN_NAME, (3, 2, 1)),
        (NAME_THEN_DAY, (3, 1, 2)),
        (YEAR_THEN_NAME, (1, 2, 3)),
    ):
        if (match := pattern.fullmatch(text)) and match[name] in _months():
            return match[year], str(_months()[match[name]]), match[day]
    return None


@cache
def _months() -> dict[str, int]:
    months = {"mrz": 3, "mär": 3}  # as German Excel abbreviates March
    for language in MONTH_LANGUAGES:
        for names in (get_month_names("wide", locale=language), get_month_names("abbreviated", locale=language)):
            months |= {name.lower().rstrip("."): number for number, name in names.items()}
    return months


class DateReader:
    """Reads all the dates of one file together, as they share one order."""

    def __init__(
        self, place: str, file: Path, workbook_day_zero: date | None, options: ReadOptions, notify: Notify
    ) -> None:
        self.place, self.options, self.notify = place, options, notify
        self.stated_order = options.date_order(file)
        self.workbook_day_zero = workbook_day_zero

    def read(self, cells: Sequence[Cell], other_dates: Iterable[Cell]) -> dict[Cell, date | None]:
        """None marks a text that is no date. `other_dates`, from unused columns, are read only to settle a doubt."""
        meanings = {cell: readings(cell.text) for cell in cells}
        spelled = {cell: meaning for cell, meaning in meanings.items() if meaning}
        orders = [self.stated_order] if self.stated_order else self._possible_orders(spelled, other_dates)
        self._refuse_doubt(spelled, orders)
        if not self.stated_order and any(len(meaning) < len(ORDERS) for meaning in spelled.values()):
            self.notify(f"{self.place}: dates were read as {ORDERS[orders[0]]}.")
        days = self._read_day_counts([cell for cell in cells if cell not in spelled], {cell.column for cell in spelled})
        for cell, meaning in spelled.items():
            parts = meaning.get(orders[0])
            days[cell] = parts.as_date(self.options.two_digit_years_from or 0) if parts else None
        return days

    def _possible_orders(self, spelled: Mapping[Cell, dict[str, Parts]], other_dates: Iterable[Cell]) -> list[str]:
        orders, witness = list(ORDERS), None
        for cell, meaning in spelled.items():
            remaining = [order for order in orders if order in meaning]
            if not remaining:
                raise UserError(
                    f"{self.place} mixes two orders of day and month:\n  {witness}\n  {cell}\n"
                    "Correct the wrong dates. With --date-order dmy or --date-order mdy, they are listed."
                )
            if remaining != orders:
                orders, witness = remaining, cell
        if _first_in_doubt(spelled, orders):
            others = [meaning for cell in other_dates if (meaning := readings(cell.text))]
            return [order for order in orders if all(order in meaning for meaning in others)] or orders
        return orders

    def _refuse_doubt(self, spelled: Mapping[Cell, dict[str, Parts]], orders: list[str]) -> None:
        doubts = []
        if cell := _first_in_doubt(spelled, orders):
            choices = " or ".join(f"--date-order {order} ({ORDERS[order]})" for order in orders)
            doubts.append(
                f"{self.place}, {cell} is ambiguous: no date in the file shows which part is the day "
                f"and which the month.\nSay which with {choices}."
            )
        short = (cell for cell, meaning in spelled.items() if not all(each.has_century for each in meaning.values()))
        if self.options.two_digit_years_from is None and (cell := next(short, None)):
            doubts.append(
                f"{self.place}, {cell} has a two-digit year, whose century can't be told.\n"
                "Give the earliest year it may be: --two-digit-years-from 1930 reads 30 as 1930 and 29 as 2029."
            )
        if doubts:
            raise UserError("\n".join(doubts))

    def _read_day_counts(self, cells: list[Cell], columns_with_dates: set[str]) -> dict[Cell, date | None]:
        """Dates that lost their format, such as 43830."""
        counts = {cell: int(match[1]) for cell in cells if (match := DAY_COUNT.fullmatch(cell.text))}
        counts = {cell: count for cell, count in counts.items() if abs(count) < LIKELY_DAYS.stop}
        zero = self.options.day_zero
        if zero is None:
            counting = {cell.column for cell, count in counts.items() if count in LIKELY_DAYS} - columns_with_dates
            lone = LIKELY_DAYS if self.workbook_day_zero else ONLY_EXCEL_DAYS
            counts = {
                cell: count
                for cell, count in counts.items()
                if count in lone or (cell.column in counting and count > 60 and count not in (99, 999, 9999))
            }
            zero = self._excel_day_zero(counts)
        return {cell: zero + timedelta(counts[cell]) if cell in counts else None for cell in cells}

    def _excel_day_zero(self, counts: Mapping[Cell, int]) -> date:
        zero = self.workbook_day_zero or EXCEL_DAY_ZERO
        if not counts:
            return zero
        if not self.workbook_day_zero and not any(count in ONLY_EXCEL_DAYS for count in counts.values()):
            raise UserError(
                f"{self.place}, {next(iter(counts))} is a number, not a date.\nIf it counts days, say from when: "
                "--day-zero 1899-12-30 (Excel), 1960-01-01 (SAS, Stata) or 1970-01-01 (R)."
            )
        self.notify(f"{self.place}: numbers in date columns were read as Excel dates. --day-zero changes that.")
        return zero


def _first_in_doubt(spelled: Mapping[Cell, dict[str, Parts]], orders: list[str]) -> Cell | None:
    in_doubt = (cell for cell, meaning in spelled.items() if len({meaning.get(order) for order in orders}) > 1)
    return next(in_doubt, None)
