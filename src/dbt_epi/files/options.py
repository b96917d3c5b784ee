"""What the user may say about their files where the files themselves can't."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

Notify = Callable[[str], None]

EVERY_FILE = ""


@dataclass(frozen=True)
class ReadOptions:
    date_orders: dict[str, str] = field(default_factory=dict)  # by file name, or EVERY_FILE
    two_digit_years_from: int | None = None
    day_zero: date | None = None
    encoding: str | None = None
    keep_case: bool = False

    def date_order(self, file: Path) -> str | None:
        names = (file.name.casefold(), file.stem.casefold(), EVERY_FILE)
        return next((self.date_orders[name] for name in names if name in self.date_orders), None)
