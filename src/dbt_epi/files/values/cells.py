"""The distinct texts of a column of the table `raw`, which are read in Python and written back."""

from typing import NamedTuple

import duckdb

from dbt_epi.errors import shortened


class Cell(NamedTuple):
    """Where a text first stands in a column."""

    column: str
    row: int
    text: str

    def __str__(self) -> str:
        return f'row {self.row}, column {self.column}: "{shortened(self.text)}"'


def distinct_cells(
    connection: duckdb.DuckDBPyConnection, expression: str, title: str, where: str = "true", limit: int | None = None
) -> list[Cell]:
    """`where` calls the value `text`. `limit` is the number of rows to look at."""
    rows = connection.execute(
        f"select text, first_row from (select {expression} as text, min(row_number) as first_row "
        f"from {f'(from raw limit {limit})' if limit else 'raw'} group by 1) "
        f"where text is not null and {where} order by 2"
    ).fetchall()
    return [Cell(title, row, value) for value, row in rows]


def marked_bad(text: str) -> str:
    """In quotes, so that nothing reads it as a date or a time."""
    return f'"{text}"'
