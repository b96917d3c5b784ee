"""Reads a column of numbers with a decimal point or comma, and refuses one that could be either."""

import re
import unicodedata
from collections.abc import Sequence

from dbt_epi.errors import UserError
from dbt_epi.files.dates import Cell

POINT, COMMA = ".", ","


def read_numbers(cells: Sequence[Cell], place: str, is_typed: bool) -> dict[Cell, float]:
    """`is_typed` is for a workbook or Parquet file, whose own numbers arrive with a point."""
    # A true number has no 0 at the end of its decimals, so 1.200 was typed as text.
    is_typed = is_typed and not any(POINT in cell.text and cell.text.endswith("0") for cell in cells)
    marks = [POINT, COMMA]
    for cell in cells:
        marks = [mark for mark in marks if _number(cell.text, mark) is not None]
        if not marks:
            raise UserError(f"{place}, {cell} is not a number, or is not written like those above it.")
    numbers = {}
    for cell in cells:
        meanings = [number for mark in marks if (number := _number(cell.text, mark)) is not None]
        if len(set(meanings)) > 1 and not (is_typed and POINT in cell.text):
            raise UserError(
                f"{place}, {cell} could be {min(meanings):g} or {max(meanings):g}. "
                "Write it without a thousands separator, or with a fourth decimal."
            )
        numbers[cell] = meanings[0]
    return numbers


def _number(text: str, decimal_mark: str) -> float | None:
    separators = " '" + (COMMA if decimal_mark == POINT else POINT)
    whole = rf"\d{{1,18}}|[1-9]\d{{0,2}}([{separators}]\d{{3}}){{1,5}}"
    text = unicodedata.normalize("NFKC", text)
    if not re.fullmatch(rf"[+-]?(?=.?\d)({whole})?([{decimal_mark}]\d+)?([eE][+-]?\d\d?)?", text):
        return None
    return float(re.sub(f"[{separators}]", "", text).replace(COMMA, POINT))
