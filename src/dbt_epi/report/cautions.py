"""The warnings that stand at the top of the report, and beside each study, outcome and curve."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from dbt_epi.report.parts import wording
from dbt_epi.report.parts.study import Study
from dbt_epi.results.database import Record
from dbt_epi.results.doubts import Doubt, effect
from dbt_epi.results.issues import Issue

OF_THE_RUN = ("input_shrank", "input_grew", "empty_input")
OF_DEATHS = ("death_after_observation", "undated_death")
LEFT_OUT = "Some rows of {inputs} could not be used, and are left out of every figure."


class Cautions:
    def __init__(self, issues: list[Issue], doubts: Iterable[Doubt]) -> None:
        self._issues = issues
        self._doubts: dict[tuple[str, str | None], list[Doubt]] = defaultdict(list)
        for doubt in doubts:
            self._doubts[doubt.study, doubt.outcome].append(doubt)

    def of_the_run(self, logged: Record) -> list[str]:
        """`logged` is its row of the log of runs, which results of the first release lack."""
        inputs = sorted(
            {wording.words(issue.input) or "the data" for issue in self._issues if issue.severity == "error"}
        )
        left_out = [LEFT_OUT.format(inputs=wording.joined(inputs))] if inputs else []
        skipped = [
            f"Study {finding.study} is left out, as it has a mistake: {detail}"
            for issue in self._issues
            if issue.kind == "study_skipped"
            for finding in issue.findings
            for detail in finding.details
        ]
        return [*_of_the_log(logged), *skipped, *self._effects(OF_THE_RUN), *left_out]

    def of(self, study: Study, outcome: str | None = None) -> list[str]:
        """With no outcome, those that bear on all the study's."""
        return list(dict.fromkeys(doubt.text for doubt in self._doubts[study.name, outcome]))

    def touching(self, study: Study, outcome: str) -> list[Doubt]:
        return [*self._doubts[study.name, None], *self._doubts[study.name, outcome]]

    def of_curves(self, study: Study, outcome: str) -> list[str]:
        """Death competes with every other outcome."""
        said = [*self.of(study), *self.of(study, outcome)]
        return [text for text in self._effects(OF_DEATHS) if text not in said]

    def _effects(self, kinds: tuple[str, ...]) -> list[str]:
        return [effect(issue, issue.count) for issue in self._issues if issue.kind in kinds]


def _of_the_log(run: Record) -> Iterator[str]:
    if run and run["finished_at"] is None:
        yield "The last run did not finish, so these figures may come from different runs."
    # The run's start is in UTC, where it may still be yesterday.
    if run and (wording.as_date(run["as_of_date"]) - wording.as_date(run["started_at"])).days > 1:
        yield f"The as-of date, {wording.day(run['as_of_date'])}, has not come. What has no end is counted up to it."
