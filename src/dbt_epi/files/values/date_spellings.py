"""What one text may mean as a date."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import NamedTuple

ORDERS = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}
LANGUAGES = ("en", "de", "fr", "es", "it", "nl", "pt")
TIME_OF_DAY = r"(?i)(T|,? +|:)\d{1,2}:\d\d(:\d\d([.,]\d+)?)? *([ap]\.?m\.?)? *(Z|UTC|GMT|[+-]\d\d(:?\d\d)?)?$"
EARLIEST = date.min  # what .NET and Go write for no date. Any other year below 1000 is a slip
YEARS = range(1800, 2101)  # numbers that are taken for years

ISO = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})")
COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:\.0|t?\d{6}z?)?")
COMPACT_YEAR_LAST = re.compile(r"(\d\d?)(\d\d)(1[89]\d\d|20\d\d|9999)(?:\.0)?")  # as a number, it loses its first 0
NUMERIC = re.compile(r"(\d{1,4}) ?[-./ 年] ?(\d{1,2}) ?[-./ 月] ?(\d{1,4})[.日]?")
DAY = r"(\d{1,2})(?:st|nd|rd|th|er)?"
DAY_THEN_NAME = re.compile(DAY + r"[-./ ]*([^\W\d]+)[-.,/ ]*(\d{4}|\d\d)")
NAME_THEN_DAY = re.compile(r"([^\W\d]+)[-./ ]*" + DAY + r"[-.,/ ]+(\d{4}|\d\d)")
YEAR_THEN_NAME = re.compile(r"(\d{4})[-./ ]*([^\W\d]+)[-./ ]*(\d{1,2})")
FILLER = re.compile(r" (of|de|\d\d:\d\d:\d\d( [a-z]{3,4})?)(?= )")  # 4th of March; Mar 04 00:00:00 UTC 1950
FIRST_WORD = re.compile(r"([^\W\d]+(?:-feira)?)[.,]* +(?:den |the )?(.+)")
LAST_WORD = re.compile(r"(.+?),? *\(?([^\W\d]+)\.?\)?")

UNKNOWN = r"(?:00?|99|\?\?|xx|uk|unk?|--)"
PARTIAL = [
    re.compile(pattern)
    for pattern in (
        rf"(?P<year>\d{{4}})(?:\.0+|(?:[-./]{UNKNOWN}){{2}}|0000|9999)?",
        rf"(?:{UNKNOWN}[-./]){{2}}(?P<year>\d{{4}})",
        rf"(?P<year>\d{{4}})[-/m](?P<month>\d\d?)(?:[-/]{UNKNOWN})?",
        r"(?P<year>\d{4})(?P<month>\d\d)(?:00|99)?(?:\.0)?",
        r"(?P<year>\d{4})[- ](?P<month>[^\W\d]+)",
        rf"(?:{UNKNOWN}[-./])?(?P<month>\d\d?)[-./](?P<year>\d{{4}})",
        rf"(?P<month>\d\d?)/{UNKNOWN}/(?P<year>\d{{4}})",
        rf"(?:{UNKNOWN}[-./ ])?(?P<month>[^\W\d]+)[-.,/ ]*(?P<year>\d{{4}})",
    )
]


class Parts(NamedTuple):
    year: int
    month: int
    day: int
    has_century: bool

    def as_date(self, two_digit_years_from: int) -> date | None:
        year = self.year if self.has_century else two_digit_years_from + (self.year - two_digit_years_from) % 100
        try:
            day = date(year, self.month, self.day)
        except ValueError:
            return None
        return day if year >= 1000 or day == EARLIEST else None


@dataclass(frozen=True)
class PartialDate:
    unit: str  # year or month
    middle: date


def readings(text: str) -> dict[str, Parts]:
    """What the text means under each order that makes it a date. One that shows its own order means the same in all."""
    if match := ISO.fullmatch(text):  # by far the most common, so it is spared the rest
        parts = Parts(int(match[1]), int(match[2]), int(match[3]), has_century=True)
        return dict.fromkeys(ORDERS, parts) if parts.as_date(0) else {}
    text = unicodedata.normalize("NFKC", text).lower().lstrip("'").replace("\\", "/")
    if re.search(r"[^\W\d]{2}", text):
        text = _without_weekday(FILLER.sub("", text))
    if (spelled := _self_explaining(text)) and (found := _valid(dict.fromkeys(ORDERS, spelled))):
        return found
    if re.fullmatch(r"0?1[-./]0?1[-./]0001", text):
        return dict.fromkeys(ORDERS, Parts(1, 1, 1, has_century=True))
    if match := COMPACT_YEAR_LAST.fullmatch(text) or NUMERIC.fullmatch(text):
        first, second, third = match.groups()
        return _valid({"dmy": (third, second, first), "mdy": (third, first, second), "ymd": (first, second, third)})
    return {}


def partial_date(text: str) -> PartialDate | None:
    text = unicodedata.normalize("NFKC", text).lower()
    match = next(filter(None, (pattern.fullmatch(text) for pattern in PARTIAL)), None)
    if not match or int(match["year"]) not in YEARS:
        return None
    if (written := match.groupdict().get("month")) is None:
        return PartialDate("year", date(int(match["year"]), 7, 1))
    month = int(written) if written.isdecimal() else _months().get(written, 0)
    return PartialDate("month", date(int(match["year"]), month, 15)) if 1 <= month <= 12 else None


def month_named(name: str) -> int | None:
    return _months().get(name)


def _valid(candidates: dict[str, tuple[str, str, str]]) -> dict[str, Parts]:
    parts = {
        order: Parts(int(year), int(month), int(day), len(year) == 4)
        for order, (year, month, day) in candidates.items()
        if len(year) in (2, 4) and len(day) <= 2
    }
    return {order: each for order, each in parts.items() if each.as_date(2000)}


def _self_explaining(text: str) -> tuple[str, str, str] | None:
    if match := COMPACT.fullmatch(text) or NUMERIC.fullmatch(text):
        return (match[1], match[2], match[3]) if len(match[1]) == 4 else None
    for pattern, (year, name, day) in (
        (DAY_THEN_NAME, (3, 2, 1)),
        (NAME_THEN_DAY, (3, 1, 2)),
        (YEAR_THEN_NAME, (1, 2, 3)),
    ):
        if (match := pattern.fullmatch(text)) and match[name] in _months():
            return match[year], str(_months()[match[name]]), match[day]
    return None


def _without_weekday(text: str) -> str:
    if _self_explaining(text):  # "mar" is a month in English, and a weekday in French
        return text
    if (match := FIRST_WORD.fullmatch(text)) and match[1] in _weekdays():
        return match[2]
    if (match := LAST_WORD.fullmatch(text)) and match[2] in _weekdays():
        return match[1]
    return text


@cache
def _months() -> dict[str, int]:
    from babel.dates import get_month_names

    months = {"mrz": 3, "mär": 3}  # as German Excel abbreviates March
    for language in LANGUAGES:
        for names in (get_month_names("wide", locale=language), get_month_names("abbreviated", locale=language)):
            months |= {name.lower().rstrip("."): number for number, name in names.items()}
    return months


@cache
def _weekdays() -> set[str]:
    from babel.dates import get_day_names

    weekdays = {"tues", "thur", "thurs"}
    for language in LANGUAGES:
        for names in (get_day_names("wide", locale=language), get_day_names("abbreviated", locale=language)):
            weekdays |= {name.lower().rstrip(".") for name in names.values()}
    return weekdays
