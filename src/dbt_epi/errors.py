"""Failures that the user can put right, and help with wording them."""

from collections.abc import Iterable
from difflib import get_close_matches


class UserError(Exception):
    """Its message is shown as it is, so it says what is wrong, where, and what to do."""


def suggestion(word: str, known: Iterable[str]) -> str:
    matches = get_close_matches(word.lower(), list(known), n=1)
    return f" Did you mean {matches[0]}?" if matches else ""


def listed(names: Iterable[str], limit: int = 30) -> str:
    every = list(names)
    shown = ", ".join(shortened(name) for name in every[:limit]) or "none"
    return shown if len(every) <= limit else f"{shown} and {len(every) - limit:,} more"


def shortened(text: str, limit: int = 60) -> str:
    return text if len(text) <= limit else text[: limit - 3] + "..."


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"
