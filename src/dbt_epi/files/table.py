"""Turns a file into a clean table of the schema `files`, noting each value that can't be used."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from enum import Enum, auto

import duckdb

from dbt_epi.errors import UserError, listed, shortened, suggestion
from dbt_epi.files.dates import EXCEL_DAY_ZERO, TIME_OF_DAY, Cell, DateReader, readings
from dbt_epi.files.folder import DELIMITED, WORKBOOKS, Source
from dbt_epi.files.header import plain_name, positions_of
from dbt_epi.files.numbers import read_numbers
from dbt_epi.files.options import Notify, ReadOptions
from dbt_epi.files.raw import RawTable, load_raw
from dbt_epi.files.workbook import counts_days_from_1904
from dbt_epi.sql import identifier, literal, replace_values

SCHEMA = "files"
ROW_NUMBER = '"row number"'  # no plain name has a space, so this can't clash
MISSING = "('na', 'n/a', '#n/a', '#nv', '<na>', 'null', 'none', 'nan', 'nat', '.', '-', '\\n')"
INVISIBLE = r"[\p{Cc}\p{Z}\x{200b}\x{feff}]+"
EXAMPLES = 5


class Kind(Enum):
    ID = auto()
    DATE = auto()
    NUMBER = auto()
    LABEL = auto()
    LABEL_OR_MISSING = auto()  # NA is no one's sex, but it may well be their region


@dataclass(frozen=True)
class Need:
    """A column that the configuration uses."""

    name: str
    kind: Kind
    used_as: str
    must_exist: bool = False


@dataclass(frozen=True)
class BadValues:
    count: int
    examples: list[str]


@dataclass
class Table:
    """`files.<name>` is what the package reads; `numbered.<name>` has the file's row numbers as well."""

    name: str
    source: Source
    rows: int
    columns: dict[str, str]  # the table's name for each needed column that the file has
    titles: dict[str, str]  # the file's own name for each of the table's columns
    kinds: dict[str, Kind]  # of the table's columns that are needed
    bad_dates: dict[str, BadValues] = field(default_factory=dict)

    @property
    def numbered(self) -> str:
        return f"numbered.{identifier(self.name)}"

    def find(self, connection: duckdb.DuckDBPyConnection, column: str, where: str, problem: str) -> BadValues | None:
        """`problem` is what to say of each row found; `{}` in it stands for the value."""
        rows = connection.execute(
            f"select {ROW_NUMBER}, {identifier(column)}::varchar, count(*) over () from {self.numbered} "
            f"where {where} order by 1 limit {EXAMPLES}"
        ).fetchall()
        examples = [
            f"{self.source}, row {row}, column {self.titles[column]}: " + problem.replace("{}", shortened(value or ""))
            for row, value, _ in rows
        ]
        return BadValues(rows[0][2], examples) if rows else None


def load_table(
    connection: duckdb.DuckDBPyConnection,
    name: str,
    source: Source,
    needs: list[Need],
    options: ReadOptions,
    notify: Notify,
) -> Table:
    raw = load_raw(connection, source, [need.name for need in needs], options.encoding, notify)
    positions = _match(raw, needs)
    columns = _column_names(raw.names, positions)
    kinds: dict[int, Kind] = {}
    for need in needs:
        if need.name in positions:
            kinds.setdefault(positions[need.name], need.kind)
    for position, kind in kinds.items():
        connection.execute(f"update raw set c{position} = {_cleaned(f'c{position}', kind)}")
        if kind is Kind.NUMBER:
            _read_numbers(connection, raw, position)
    _read_dates(connection, raw, [position for position, kind in kinds.items() if kind is Kind.DATE], options, notify)

    selected = ", ".join(f"c{position} as {identifier(column)}" for position, column in enumerate(columns))
    connection.execute(f"create schema if not exists numbered; create schema if not exists {SCHEMA}")
    connection.execute(
        f"create table numbered.{identifier(name)} as select row_number as {ROW_NUMBER}, {selected} from raw"
    )
    [(rows,)] = connection.execute("select count(*) from raw").fetchall()
    connection.execute("drop table raw")
    needed = {need: columns[position] for need, position in positions.items()}
    titles = dict(zip(columns, raw.names, strict=True))
    table = Table(name, raw.source, rows, needed, titles, {columns[position]: kind for position, kind in kinds.items()})
    for column, kind in table.kinds.items():
        _settle_type(connection, table, column, kind)
    connection.execute(
        f"create view {SCHEMA}.{identifier(name)} as select * exclude ({ROW_NUMBER}) from {table.numbered}"
    )
    return table


def _match(raw: RawTable, needs: list[Need]) -> dict[str, int]:
    positions = {}
    for need in needs:
        found = positions_of(need.name, raw.names)
        if len(found) > 1:
            numbers = " and ".join(str(position + 1) for position in found)
            raise UserError(f"{raw.source} has the column {need.name} twice (columns {numbers}). Rename one.")
        if found:
            positions[need.name] = found[0]
        elif need.must_exist:
            raise UserError(
                f"{raw.source} has no column {need.name}, which is needed as {need.used_as}."
                f"{suggestion(need.name, raw.names)}\nIts columns: {listed(name for name in raw.names if name)}.\n"
                "Rename the column, or say which it is under `columns` in epi.yml."
            )
    return positions


def _column_names(titles: list[str], positions: dict[str, int]) -> list[str]:
    """Plain, distinct names. A needed column is named as the configuration names it."""
    names: dict[int, str] = {}
    for position, title in [*((position, need) for need, position in positions.items()), *enumerate(titles)]:
        if position not in names:
            name = plain_name(title) or "column"
            while name in names.values():
                name += f"_{position + 1}"
            names[position] = name
    return [names[position] for position in range(len(titles))]


def _cleaned(column: str, kind: Kind) -> str:
    text = f"nullif(trim(regexp_replace(nfc_normalize({column}), {literal(INVISIBLE)}, ' ', 'g')), '')"
    if kind is Kind.ID:
        return f"""regexp_replace({text}, '^="(.+)"$', '\\1')"""  # how some exports guard leading zeros
    if kind is Kind.LABEL:
        return text
    if kind is Kind.DATE:
        text = f"regexp_replace({text}, {literal(TIME_OF_DAY)}, '')"
    return f"case when lower(trim({column})) not in {MISSING} then {text} end"


def _read_numbers(connection: duckdb.DuckDBPyConnection, raw: RawTable, position: int) -> None:
    cells = sorted(_distinct(connection, f"c{position}", raw.names[position]), key=lambda cell: cell.row)
    numbers = read_numbers(cells, str(raw.source), is_typed=raw.source.extension not in DELIMITED)
    replace_values(connection, "raw", f"c{position}", {cell.text: str(number) for cell, number in numbers.items()})


def _read_dates(
    connection: duckdb.DuckDBPyConnection, raw: RawTable, positions: list[int], options: ReadOptions, notify: Notify
) -> None:
    """Rewrites the columns as ISO text. A text that is no date is put in quotes, so that nothing reads it as one."""
    cells = {position: _distinct(connection, f"c{position}", raw.names[position]) for position in positions}
    every_cell = sorted((cell for column in cells.values() for cell in column), key=lambda cell: cell.row)
    reader = DateReader(str(raw.source), raw.source.path, _day_zero(raw.source), options, notify)
    days = reader.read(every_cell, _other_dates(connection, raw, positions))
    for position, column in cells.items():
        texts = {cell.text: str(days[cell] or f'"{cell.text}"') for cell in column}
        replace_values(connection, "raw", f"c{position}", texts)


def _day_zero(source: Source) -> date | None:
    if source.extension not in WORKBOOKS:
        return None
    return date(1904, 1, 1) if counts_days_from_1904(source.path) else EXCEL_DAY_ZERO


def _distinct(connection: duckdb.DuckDBPyConnection, text: str, title: str, limit: int | None = None) -> list[Cell]:
    rows = connection.execute(
        f"select {text} as text, min(row_number) from (from raw limit ?) where text is not null group by 1", [limit]
    ).fetchall()
    return [Cell(title, row, value) for value, row in rows]


def _other_dates(connection: duckdb.DuckDBPyConnection, raw: RawTable, used: list[int]) -> Iterator[Cell]:
    for position, title in enumerate(raw.names):
        text = _cleaned(f"c{position}", Kind.DATE)
        if position not in used and all(readings(cell.text) for cell in _distinct(connection, text, title, 1000)):
            yield from _distinct(connection, text, title)


def _settle_type(connection: duckdb.DuckDBPyConnection, table: Table, column: str, kind: Kind) -> None:
    """Gives a column its type. One with a bad date stays text, so that the package can leave those rows out."""
    name = identifier(column)
    if kind is Kind.DATE:
        if bad := table.find(connection, column, f"""starts_with({name}, '"')""", "{} is not a date"):
            table.bad_dates[column] = bad
        else:
            connection.execute(f"alter table {table.numbered} alter {name} type date")
    elif kind is Kind.NUMBER:
        whole = connection.execute(f"select bool_and({name}::double % 1 = 0) from {table.numbered}").fetchall()
        number = "double" if whole == [(False,)] else "bigint"
        connection.execute(f"alter table {table.numbered} alter {name} type {number}")
    elif kind is Kind.ID and (
        bad := table.find(connection, column, rf"regexp_full_match({name}, '\d([.,]\d+)?[Ee]\+\d\d')", '"{}"')
    ):
        raise UserError(
            f"{bad.examples[0]} is an id that a spreadsheet has rounded, so subjects can't be told apart. "
            "Export it again with this column as text."
        )
