"""What is measured: a generated cohort and the studies to run on it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb

HERE = Path(__file__).resolve().parent
TABLES = ("subjects", "observation_periods", "episodes")
LIMITS: dict[str, Any] = {"threads": 2, "memory_limit": "8GB"}


@dataclass(frozen=True)
class Workload:
    subjects: int = 1_000_000
    outcomes: int = 10
    interval: str = "month"
    studies: int = 1
    episodes_of_one_subject: int = 0

    def __str__(self) -> str:
        extras = [f"{self.studies} studies"] * (self.studies > 1)
        extras += [f"{self.episodes_of_one_subject:,} episodes of one subject"] * (self.episodes_of_one_subject > 0)
        return ", ".join([f"N = {self.subjects:,}", f"K = {self.outcomes}", f"by {self.interval}", *extras])

    def variables(self) -> dict[str, Any]:
        study: dict[str, Any] = {
            "start_date": "2010-01-01",
            "end_date": "2019-12-31",
            "intervals": [self.interval],
            "age_groups": list(range(5, 90, 5)),
            "strata": [["age_group", "sex"]],
        }
        if self.episodes_of_one_subject:
            # Without a washout, all but the first of those episodes could be ignored.
            study["washout_days"] = 0
        inputs = {f"epi_{table}": f"{{{{ source('cohort', '{table}') }}}}" for table in TABLES}
        return {**inputs, "epi_studies": {f"study_{number}": dict(study) for number in range(self.studies)}}

    def generate(self, file: Path) -> None:
        with duckdb.connect(file, config=LIMITS) as connection:
            connection.execute(f"set variable subjects = {self.subjects}; set variable conditions = {self.outcomes}")
            connection.execute((HERE / "cohort.sql").read_text())
            connection.execute(
                """
                insert into episodes
                select 0, 'condition_' || id % ?, date '2010-01-01' + draw(id, 'onset', 3652) as onset_date, onset_date
                from range(?) as ids (id)
                """,
                [self.outcomes, self.episodes_of_one_subject],
            )


@dataclass(frozen=True)
class Timing:
    seconds: float
    events: int
    person_days: int
