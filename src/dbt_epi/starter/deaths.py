"""Finds the tables of deaths among linked ones, and the status that goes with a time of death."""

import re
from dataclasses import dataclass

from dbt_epi.files.values.missing import NO_DATE, WORDS
from dbt_epi.starter import names
from dbt_epi.starter.follow_up import Guess, birth_column, date_columns, entry_and_exit
from dbt_epi.starter.profiles import Column, Profile
from dbt_epi.starter.statuses import DEATH, is_named_as_status, meaning
from dbt_epi.starter.table_names import stem_of
from dbt_epi.starter.yaml_text import scalar, sequence

OF_OTHERS = r"fo?etal|spous|partner|parent|mother|father"  # their death ends no subject's follow-up


@dataclass(frozen=True)
class DeathStatus:
    column: Column
    dead: list[str]  # its values
    undated: int  # rows of the dead with no time
    unflagged: int  # other rows that have a time

    @property
    def where(self) -> str:
        return f"{{{scalar(self.column.title)}: {sequence(self.dead)}}}"


def death_status(table: Profile, time: Column) -> DeathStatus | None:
    """Of several, such as `died` and `cardiac_death`, the one that covers most."""
    statuses = (each for each in table.columns if each is not time and is_named_as_status(each))
    found = filter(None, (_against(table, each, time) for each in statuses))
    return min(found, key=lambda each: (each.unflagged, -each.undated), default=None)


def _against(table: Profile, status: Column, time: Column) -> DeathStatus | None:
    rows = [
        (re.sub(r"(?<=\d)[.,]0+$", "", level), _is_given(text), int(count or 0))
        for (level, text), count in table.sums([status, time], None)
    ]
    found, dated = meaning(status), {level for level, is_dated, _ in rows if is_dated} & set(status.levels)
    dead = found.outcomes.get(DEATH, [])
    if not dead and found.name == DEATH and len(dated) == 1 < len(status.levels):
        dead = list(dated)  # the times show what a code means
    undated = sum(count for level, is_dated, count in rows if level in dead and not is_dated)
    unflagged = sum(count for level, is_dated, count in rows if level not in dead and is_dated)
    return DeathStatus(status, dead, undated, unflagged) if dead else None


def _is_given(text: str) -> bool:
    return bool(text) and text.lower() not in WORDS and not re.fullmatch(NO_DATE, text)


def death_dates(table: Profile) -> list[Column]:
    return [each for each in date_columns(table) if each.is_called(names.DEATH) and not each.is_called(OF_OTHERS)]


def is_named_for_deaths(table: Profile) -> bool:
    """But `mortality_study` may be the cohort itself."""
    dates = date_columns(table)
    entry, exit_ = entry_and_exit(table, dates)
    is_followed = entry.column and (exit_.column or not entry.column.is_called("regist"))
    said = (stem_of(table.source.sheet or "") or stem_of(table.source.path.stem)).replace("_", " ")
    has_the_living = birth_column(table) and not all(each.is_full for each in death_dates(table))
    is_named = re.search(names.DEATH, said) and not re.search(OF_OTHERS, said)
    return bool(dates and is_named and not is_followed and not has_the_living)


def has_only_deaths(table: Profile) -> bool:
    """Whether its dates are of deaths, and perhaps of their registration."""
    own = death_dates(table)
    return bool(own) and all(each in own or each.is_called("regist|certif|updat") for each in date_columns(table))


def date_of_death(table: Profile) -> Guess:
    dates = date_columns(table)
    named = [each for each in death_dates(table) if not each.is_called("regist|certif")]
    only = next((each[0] for each in (named, dates) if len(each) == 1), None)
    return Guess(table.usual("death_date", dates.__contains__) or only, list(dict.fromkeys(named + dates)))
