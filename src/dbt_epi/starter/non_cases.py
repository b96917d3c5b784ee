"""Finds the rows of a table of cases that say they are none: discarded, ruled out, duplicates."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from dbt_epi.errors import counted, listed
from dbt_epi.starter import names
from dbt_epi.starter.profiles import Column, Holds, Profile
from dbt_epi.starter.statuses import MOST_STATUSES, is_flag
from dbt_epi.starter.yaml_text import Question, sequence

NO_CASE = (
    r"discard\w*|not? ?(a )?case|non ?case|ruled? out|de ?notified|duplicated?|entered in error"
    r"|(does|did) not meet\b.*"
)
# These may as well be said of a sample, or of one test among several.
MAYBE_NO_CASE = (
    r"excluded?|rejected|deleted|cancell?ed|retracted|revoked|refuted|invalid|void|neg|negative|not detected"
)
CLASSIFICATION = r"classif|^(case|record|notification|verification) ?(status|class|category|def\w*)$"
GRADE_OF_CASE = r"(?i)confirmed|probable"
TRAIT = r"\b(hiv|er|pr|her ?2?|rh|rhesus|gram|smear|nod(es?|al)|margins?)\b|receptor|blood (group|type)"


class NonCases(NamedTuple):
    column: Column
    labels: list[str]  # of the rows that are no case
    reason: str
    question: Question | None  # where leaving them out may be wrong

    @property
    def others(self) -> list[str]:
        return [label for label in self.column.levels if label not in self.labels]


def find_non_cases(table: Profile, taken: Collection[Column | None]) -> Iterator[NonCases]:
    for column in table.columns:
        if column in taken or len(column.levels) > MOST_STATUSES:
            continue
        labels, is_sure = _by_title(column) if is_flag(column) else _by_values(column)
        if not labels:
            continue
        rows = counted(sum(column.levels[label] for label in labels), "row")
        found = NonCases(column, labels, f"without {listed(labels)} ({rows}), as those are no cases", None)
        empty = table.rows - sum(column.levels.values())
        if empty or not is_sure or not found.others:
            text = f"{column.title} is {listed(labels)} on {rows}. Which rows are cases? For all, delete this line."
            if empty:
                text += f" It is empty on {counted(empty, 'row')}, which no list keeps: fill in those that are cases."
            found = found._replace(question=Question(text, [sequence(found.others)] if found.others else []))
        yield found


def _by_title(flag: Column) -> tuple[list[str], bool]:
    """A flag such as `is_duplicate`."""
    title = re.sub(r"^is | (flag|yn|case|record)$", "", flag.words) if flag.words != "not a case" else flag.words
    value = names.NO if flag.words == "is case" else names.YES
    if flag.words != "is case" and not re.fullmatch(f"{NO_CASE}|excluded?|deleted", title):
        return [], False
    labels = [level for level in flag.levels if re.fullmatch(value, level.lower())]
    return labels, not title.startswith("exclude")  # people are excluded from work or school, too


def _by_values(column: Column) -> tuple[list[str], bool]:
    def saying(pattern: str) -> list[str]:
        spaced = {level: re.sub(r"[\W_]+", " ", level.lower()) for level in column.levels}
        return [level for level, words in spaced.items() if re.search(rf"\b({pattern})\b", words)]

    if column.holds is not Holds.TEXT or column.is_called(names.REMARK):
        return [], False
    denied = saying(rf"not (been )?({NO_CASE}|{MAYBE_NO_CASE})|gram|triple|(can ?not|not) be|confirmed|probable")
    denied = [level for level in denied if level not in saying("(not|non) (confirmed|probable)")]
    plain = [level for level in saying(NO_CASE) if level not in denied or "duplicate" in level.lower()]
    is_trait = column.is_called(TRAIT) and not column.is_called("result|test")
    maybe = [level for level in saying(MAYBE_NO_CASE) if level not in denied + plain and not is_trait]
    is_graded = column.is_called(CLASSIFICATION) or any(re.match(GRADE_OF_CASE, level) for level in column.levels)
    return plain + maybe, is_graded or not maybe
