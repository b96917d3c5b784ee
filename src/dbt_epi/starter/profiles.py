"""What each table of a folder holds, judged by its values."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property, lru_cache
from pathlib import Path

import duckdb

from dbt_epi.errors import UserError
from dbt_epi.files.census.headings import is_total
from dbt_epi.files.folder import Folder, Source
from dbt_epi.files.formats.workbook import WORKBOOKS, sheet_names
from dbt_epi.files.layout.column_guesses import guess_column
from dbt_epi.files.layout.header import plain_name
from dbt_epi.files.layout.raw import RawTable, load_raw
from dbt_epi.files.needs import Need
from dbt_epi.files.options import Notify
from dbt_epi.files.values.date_spellings import ORDERS, TIME_OF_DAY, YEARS, readings
from dbt_epi.files.values.day_counts import EXCEL_DAY_ZERO, ONLY_EXCEL_DAYS
from dbt_epi.files.values.missing import NO_DATE, WORDS, trimmed
from dbt_epi.files.values.numbers import POINT, SEPARATORS, meanings, number_text
from dbt_epi.sql import literal, quiet

SAMPLE_CELLS = 200_000
MOST_LEVELS = 200
SLIPS = 0.03  # the share of rows on which a real table may break a rule
DATE_WORDS = r"\b(date|dt|dob|dod|born|birth|start|end|entry|exit|onset)\b|dat[eu]?m?\b"

Sums = list[tuple[list[str], float | None]]


class Holds(Enum):
    NOTHING = auto()
    DATES = auto()
    NUMBERS = auto()
    TEXT = auto()


@dataclass(frozen=True, eq=False)
class Column:
    title: str
    position: int
    description: str  # a statistical file's label for it
    holds: Holds
    texts: list[str | None]  # of a sample of the rows
    values: list[float | None]  # the same as numbers; a date is its year, with a fraction
    levels: dict[str, int]  # the rows of each value in the whole table, if there are few
    is_unique: bool
    decimal_mark: str = POINT
    is_constant: bool = False  # the file lacks it, and its name gives the one label

    @cached_property
    def words(self) -> str:
        """`lastSeen.dt2` gives `last seen dt 2`."""
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", self.title)
        return plain_name(spaced).replace("_", " ")

    def is_called(self, pattern: str) -> bool:
        return bool(re.search(pattern, self.words))

    @cached_property
    def known(self) -> list[float]:
        return [value for value in self.values if value is not None]

    @cached_property
    def labels(self) -> list[str]:
        """Its values but for totals; where there are many, some from all over the table."""
        every = [label for label in dict.fromkeys(self.levels or self.texts) if label]
        return [label for label in every[:: len(every) // MOST_LEVELS + 1] if not is_total(label)]

    @property
    def is_full(self) -> bool:
        return self.texts.count(None) <= 0.02 * len(self.texts)

    @property
    def holds_years(self) -> bool:
        return self.holds is Holds.NUMBERS and sum(int(value) in YEARS for value in self.known) > 0.9 * len(self.known)

    @property
    def holds_decimal_years(self) -> bool:
        return self.holds_years and not all(value.is_integer() for value in self.known)

    @property
    def holds_whole_numbers(self) -> bool:
        return self.holds is Holds.NUMBERS and all(value.is_integer() for value in self.known)

    def is_before(self, other: "Column") -> bool:
        """On nearly every row that has both, as real tables have their slips. The same day will do."""
        pairs = [(a, b) for a, b in zip(self.values, other.values, strict=True) if a is not None and b is not None]
        return sum(a > b for a, b in pairs) <= SLIPS * len(pairs)

    def is_fixed_within(self, ids: "Column | None") -> bool:
        return ids is None or len(set(zip(ids.texts, self.texts, strict=True))) == len(set(ids.texts))


@dataclass(frozen=True, eq=False)
class Profile:
    name: str  # as epi.yml names it
    source: Source
    rows: int
    columns: list[Column]
    raw: RawTable
    connection: duckdb.DuckDBPyConnection  # has every row, for what a sample can't show
    is_merged: bool = False  # each row stands for all those of one id
    _sums: dict[str, Sums] = field(default_factory=dict)  # by query

    @property
    def short_name(self) -> str:
        return plain_name(self.source.sheet or self.source.path.stem)

    def usual(self, role: str, fits: Callable[[Column], bool] = lambda _: True) -> Column | None:
        """The column that has one of the usual names for this role."""
        fitting = {column.title: column for column in self.columns if fits(column)}
        return fitting.get(guess_column(role, fitting) or "")

    def combinations(self, columns: Sequence[Column]) -> int:
        """How many the rows have of these columns' values."""
        selected = ", ".join(["1", *(f"c{column.position}" for column in columns)])
        [(count,)] = self.connection.execute(f"select count(*) from (select distinct {selected} from raw)").fetchall()
        return int(count)

    def sums(self, by: Sequence[Column], amount: Column | None) -> Sums:
        """The sum of `amount`, or else the number of rows, for each combination of labels in the file's order."""
        total = f"sum({_number(amount)})" if amount else "count(*)"
        selected = ", ".join([total, *(f"c{column.position}" for column in by)])
        grouped = f"select {selected}, min(row_number) as first from raw group by all"
        query = f"select * exclude (first) from ({grouped}) order by first"
        if query not in self._sums:
            named = [self.raw.value_labels.get(column.position, {}) for column in by]
            self._sums[query] = [
                ([labels.get(text, text) for text, labels in zip(map(_trimmed, texts), named, strict=True)], value)
                for value, *texts in self.connection.execute(query).fetchall()
            ]
        return self._sums[query]

    def fingerprints(self, columns: Sequence[Column]) -> list[int]:
        """A number for each row, the same in any table for the same values."""
        values = ", ".join(["1", *(f"coalesce(trim(c{column.position}::varchar), '')" for column in columns)])
        query = f"select hash(concat_ws(chr(31), {values})) from raw order by row_number"
        return [each for (each,) in self.connection.execute(query).fetchall()]

    def with_constant(self, title: str, label: str) -> "Profile":
        """With a last column that has one label on every row."""
        position, size = len(self.raw.names), len(self.columns[0].texts)
        self.connection.execute(f"alter table raw add column c{position} varchar default {literal(label)}")
        column = Column(title, position, "", Holds.TEXT, [label] * size, [None] * size, {label: self.rows}, False)
        return replace(self, columns=[*self.columns, replace(column, is_constant=True)])

    def with_a_row_per(self, ids: Column, kept: Sequence[Column]) -> "Profile":
        """As `merge_rows` reads it. A column with two values for one id is left out, unless it is among `kept`."""
        texts = {column: _text(column.position) for column in self.columns}
        differs = ", ".join(f"min({text}) <> max({text}) as d{column.position}" for column, text in texts.items())
        by_id = f"from raw group by {texts[ids]}"
        shares = ", ".join(f"coalesce(avg(d{column.position}::integer), 0)" for column in texts)
        [varied] = self.connection.execute(f"select {shares} from (select {differs} {by_id})").fetchall()
        steady = [column for column, share in zip(texts, varied, strict=True) if share <= SLIPS or column in kept]
        merged = ", ".join(f"max({texts[column]}) as c{column.position}" for column in steady)
        self.connection.execute(f"create table merged as select min(row_number) as row_number, {merged} {by_id}")
        cursor = self.connection.cursor()  # its temporary tables are its own
        cursor.execute("create temp table raw as from merged; drop table merged")
        titles = {column.position: column.title for column in steady}
        names = [titles.get(position, "") for position in range(len(self.raw.names))]
        return replace(profile_of(self.name, self.source, replace(self.raw, names=names), cursor), is_merged=True)


@lru_cache(maxsize=100_000)
def _trimmed(text: str | None) -> str:
    return " ".join(re.sub("[\u200b\ufeff]", " ", unicodedata.normalize("NFC", text or "")).split())


def _text(position: int) -> str:
    text = trimmed(f"c{position}")
    return f"if(lower({text}) in ({', '.join(map(literal, sorted(WORDS - {'none'})))}), null, {text})"


def _number(column: Column) -> str:
    separators = literal(f"[{SEPARATORS[column.decimal_mark]}]")
    return f"try_cast(replace(regexp_replace({_text(column.position)}, {separators}, '', 'g'), ',', '.') as double)"


def tables_in(folder: Folder, notify: Notify) -> Iterator[tuple[str, Source]]:
    for file in folder.files:
        is_alone = sum(plain_name(other.stem) == plain_name(file.stem) for other in folder.files) == 1
        name = file.stem if is_alone else file.name
        sheets = _sheets(file, notify) if file.suffix.lower() in WORKBOOKS else [""]
        for sheet in sheets:
            yield (f"{name}/{sheet}", Source(file, sheet)) if len(sheets) > 1 else (name, Source(file))


def _sheets(file: Path, notify: Notify) -> list[str]:
    try:
        return sheet_names(file, include_hidden=False)
    except UserError as error:
        notify(f"Passed over: {error}")
        return []


def profile(name: str, source: Source, encoding: str | None, notify: Notify, needs: Sequence[Need] = ()) -> Profile:
    connection = quiet(duckdb.connect())
    return profile_of(name, source, load_raw(connection, source, needs, encoding, notify), connection)


def profile_of(name: str, source: Source, raw: RawTable, connection: duckdb.DuckDBPyConnection) -> Profile:
    [(rows,)] = connection.execute("select count(*) from raw").fetchall()
    size = max(SAMPLE_CELLS // len(raw.names), 200)
    # The first rows keep a subject's rows together, and the others are there in case the table is sorted.
    connection.execute(
        f"create temp table sample as from (select *, row_number() over (order by row_number) as n from raw) "
        f"where n <= {size // 2} or n % {max(2 * rows // size, 1)} = 0 order by n"
    )
    columns = [_column(connection, raw, position) for position, title in enumerate(raw.names) if title]
    return Profile(name, source, rows, columns, raw, connection)


def _column(connection: duckdb.DuckDBPyConnection, raw: RawTable, position: int) -> Column:
    text = _text(position)
    texts = [each for (each,) in connection.execute(f"select {text} from sample").fetchall()]
    counts = connection.execute(
        f"select {text} as text, sum(n)::bigint, max(max(n)) over () "
        f"from (select c{position}, count(*) as n from raw group by 1) where text is not null "
        f"group by 1 order by 1 limit {MOST_LEVELS + 1}"
    ).fetchall()
    title, labels = raw.names[position], raw.value_labels.get(position, {})
    mark = _decimal_mark(texts)
    holds, values = _read(texts, title, mark)
    levels: Counter[str] = Counter()
    for level, count, _ in counts if len(counts) <= MOST_LEVELS else ():
        number = min(meanings(level).values(), default=None) if re.fullmatch(r"-?\d+[.,]0+", level) else None
        levels[labels.get(level, level if number is None else number_text(number))] += count
    description = raw.descriptions[position] if raw.descriptions else ""
    is_unique = all(most == 1 for _, _, most in counts)
    return Column(title, position, description, holds, texts, values, dict(levels), is_unique, mark)


def _decimal_mark(texts: Sequence[str | None]) -> str:
    readings_ = (meanings(text) for text in set(texts) if text and not text.isdecimal())
    return next((mark for found in readings_ if len(found) == 1 for mark in found), POINT)


def _read(texts: Sequence[str | None], title: str, mark: str) -> tuple[Holds, list[float | None]]:
    distinct = {text for text in texts if text and not re.fullmatch(NO_DATE, text)}
    with_digits = [text for text in distinct if re.search(r"\d", text)]
    if not distinct:
        return Holds.NOTHING, [None] * len(texts)
    is_named = bool(re.search(DATE_WORDS, plain_name(title).replace("_", " ")))
    if (dates := _dates(with_digits, is_named)) and len(dates) > len(with_digits) / 2:
        return Holds.DATES, [dates.get(text or "") for text in texts]
    numbers = {text: found.get(mark, min(found.values())) for text in with_digits if (found := meanings(text))}
    has_one_word = len(distinct) - 1 == len(with_digits) == len(numbers) > 2  # such as Suppressed
    if len(numbers) > 0.8 * len(distinct) or has_one_word:
        return Holds.NUMBERS, [numbers.get(text or "") for text in texts]
    return Holds.TEXT, [None] * len(texts)


def _dates(texts: Sequence[str], is_named: bool) -> dict[str, float]:
    """Only good enough to put columns in order. Digits alone may be an id, unless the name says otherwise."""
    if not is_named and texts and all(re.fullmatch(r"-?\d*[.,]?\d+", text) for text in texts[:200]):
        is_compact = all(len(text) == 8 and readings(text) for text in texts)
        if not is_compact:
            return {}
    found = {text: readings(re.sub(TIME_OF_DAY, "", text)) for text in texts}
    order = max(ORDERS, key=lambda each: sum(each in meaning for meaning in found.values()))
    days = {
        text: day.toordinal()
        for text, meaning in found.items()
        if meaning and (day := meaning.get(order, next(iter(meaning.values()))).as_date(1935))
    }
    counts = {text: int(text) for text in texts if is_named and text.isdecimal() and len(text) == 5}
    if any(count in ONLY_EXCEL_DAYS for count in counts.values()):
        days |= {text: EXCEL_DAY_ZERO.toordinal() + count for text, count in counts.items()}
    return {text: 1 + day / 365.2425 for text, day in days.items()}
