"""Reads in a table's name which part of a whole it is: a period, an edition, or a label such as a region."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from dbt_epi.files.census.headings import is_total, sex_of
from dbt_epi.files.layout.header import plain_name
from dbt_epi.files.values.date_spellings import month_named
from dbt_epi.starter.profiles import Column, Profile

YEAR = r"(?:19|20)\d\d"
PERIOD = rf"(?:(?:fy|cy) )?(?:\d\d \d\d |0\d |1[0-2] )?{YEAR}(?:\d\d|\d{{4}})?(?: (?:to )?(?:{YEAR}|\d\d?)\b)*"
NUMBERED = r"(?:q|quarter|w|wk|week|month|fy|part|batch|sheet|v|version|copy) \d+"
# Only at the end of a name: new_cases and all_cancers are counts of their own.
EDITION = r"(?:old|new|latest|final|updated?|revised|provisional|copy|backup|all|total|ytd)(?=[ \d]*$)"


class NamedPart(NamedTuple):
    stem: str  # the name of the whole
    label: str | None = None


def year_in_name(table: Profile) -> int | None:
    found = set(re.findall(rf"(?<!\d){YEAR}(?!\d)", table.name))
    return int(found.pop()) if len(found) == 1 else None


def parts_named(
    tables: Sequence[Profile], labels: Mapping[Column, Iterable[str]]
) -> tuple[Column | None, dict[Profile, NamedPart]]:
    """The column whose labels most of the names have, and what each name says."""
    options = {column: {table: _part(table, column, list(own)) for table in tables} for column, own in labels.items()}
    found = {column: len({part.label for part in parts.values()} - {None}) for column, parts in options.items()}
    column = max(found, key=found.__getitem__, default=None)
    if column is None or not found[column]:
        return None, {table: _part(table, None, []) for table in tables}
    return column, options[column]


def shared_names(parts: Mapping[Profile, NamedPart]) -> dict[Profile, str]:
    """The parts of one whole have its name, and any other table its own."""
    sizes = Counter(part.stem for part in parts.values())
    return {table: part.stem if sizes[part.stem] > 1 else table.short_name for table, part in parts.items()}


def _part(table: Profile, column: Column | None, labels: list[str]) -> NamedPart:
    """The file's name counts only where the sheet's has nothing but the part."""
    texts = [table.source.sheet or "", table.source.path.stem]
    read = [_without_label(_words(text), column, labels) for text in texts]
    stems = [stem_of(text, words) for text, (words, _) in zip(texts, read, strict=True)]
    return NamedPart(stems[0] or stems[1], read[0][1] or read[1][1])


def stem_of(name: str, words: str | None = None) -> str:
    """The name, or those of its `words` that are left, without a period or an edition."""
    rest = _without_period(_words(name) if words is None else words).split()
    as_spelled = re.search("_?".join(map(re.escape, rest)), plain_name(name))  # `h 1 n 1` is h1n1 again
    return as_spelled[0] if as_spelled else "_".join(rest)


def _words(text: str) -> str:
    text = re.sub(r"\(\d\)$", "", text)  # as a browser numbers a second download
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])", " ", text)
    return plain_name(spaced).replace("_", " ")


def _without_period(words: str) -> str:
    rest = re.sub(rf"\b(?:{NUMBERED}|{EDITION})\b", " ", words)
    dated = re.sub(rf"\b(?:h [12] )?{PERIOD}(?: h [12])?\b", " ", rest).split()
    months = [place for place, word in enumerate(dated) if len(word) > 2 and month_named(word)]
    days = [place for place, word in enumerate(dated) if word.isdecimal() and {place - 1, place + 1} & set(months)]
    kept = [word for place, word in enumerate(dated) if place not in months + days]
    return "" if is_total(" ".join(kept)) else " ".join(kept)


def _without_label(words: str, column: Column | None, labels: list[str]) -> tuple[str, str | None]:
    title = re.escape(column.words) if column else ""
    are_sexes = {"male", "female"} <= set(map(sex_of, labels)) and len(labels) <= 4
    for label in sorted(labels, key=len, reverse=True):  # North East before North
        spellings = [" ?".join(map(re.escape, _words(label).split()))]
        # On its own, a letter or a number is more likely a type, as in hepatitis_a.
        before = f"{title} " if len(label) < 2 or label.isdecimal() else f"(?:{title} )?"
        if are_sexes and sex_of(label):
            spellings, before = [word for word in words.split() if sex_of(word) == sex_of(label)], ""
        for spelling in filter(None, spellings):
            if match := re.search(rf"\b{before}{spelling}\b(?: {title}\b)?", words):
                return " ".join(f"{words[: match.start()]} {words[match.end() :]}".split()), label
    return words, None
