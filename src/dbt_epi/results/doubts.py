"""Finds the studies and outcomes that each data issue puts in doubt, and says how."""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from dbt_epi.results import study_settings
from dbt_epi.results.database import Tables
from dbt_epi.results.disclosure import Disclosure
from dbt_epi.results.issues import Finding, Issue
from dbt_epi.results.study_settings import Settings

CENSUS_INPUTS = ("case_list", "populations")
COHORT_INPUTS = ("subjects", "observation_periods", "episodes", "exposures", "deaths", "life_table")
CODES = "epi__code_counts"
DETAILS_SHOWN = 3

# What an issue does to the figures, where its description doesn't say.
EFFECTS = {
    "input_shrank": "The input {input} has over 10% fewer rows than in the last run, in all or in one table. "
    "It may not be fully loaded.",
    "input_grew": "The input {input} has over 50% more rows than in the last run, in all or in one table. "
    "It may be loaded twice.",
    "empty_input": "The input {input} has no rows.",
    "stale_input": "The data seem to cover less than the study period, which makes rates too low.",
    "unknown_subject": "Rows of {input} are ignored, as their ids ({count}) are not among the subjects.",
    "placeholder_date": "Dates in {input} ({count}) look like placeholders, and are taken at face value.",
    "implausible_age": "Subjects ({count}) are observed past the age of 120, so person-time may be too high.",
    "death_after_observation": "Deaths just after observation ends ({count}) are not counted. "
    "epi_death_grace_days would count them.",
    "undated_death": "Deaths with no date ({count}) are not counted.",
    "onset_on_first_day": "Records from the first day of observation ({count}) may be of old cases, and pass for new "
    "ones. prior_observation_days guards against that.",
    "open_episode": "Episodes that never end ({count}) keep their subjects from being at risk again.",
    "episode_before_birth": "Rows of {input} from before the subject's birth ({count}) are not counted as events.",
    "episode_after_death": "Rows of {input} from after the subject's death ({count}) are not counted as events.",
    "undated_event": "Events with no time ({count}) are not counted, which makes rates too low.",
    "future_date": "Dates in {input} after the day of the run ({count}) are not counted.",
    "death_as_episode": "Subjects with an episode of death and no death date stay at risk.",
}
LEFT_OUT = "Rows of {input} that can't be used ({kind}: {count}) are left out."
# Their details say all that their descriptions do.
IN_THEIR_OWN_WORDS = (
    *("unmatched_value", "onset_on_exit", "duration_unused", "ignored_key", "reserved_label", "population_carried"),
    *("late_entry", "mixed_case", "empty_study", "empty_input", "no_population", "more_cases_than_people"),
    *("looks_ahead", "unknown_age", "wide_age_groups", "no_life_table", "life_table_carried"),
    *("prevalent_users", "later_episodes", "censored_before_entry"),
)


@dataclass(frozen=True)
class Doubt:
    """A warning on one outcome of a study, or with no `outcome` on all of them."""

    study: str
    outcome: str | None
    issue: str
    input: str
    text: str

    @property
    def place(self) -> str:
        return f"study {self.study}" + (f", outcome {self.outcome}" if self.outcome else "")


@dataclass(frozen=True)
class _Study:
    name: str
    settings: Settings
    population: set[str]  # the names that decide who is in it
    outcomes: dict[str, set[str]]  # the names that each rests on

    def is_touched_by(self, issue: Issue) -> bool:
        if issue.kind == "onset_on_first_day" and self.settings.get("prior_observation_days"):
            return False
        return issue.input not in (COHORT_INPUTS if study_settings.is_census(self.settings) else CENSUS_INPUTS)

    def places(self, finding: Finding) -> list[str | None]:
        """The outcomes that it bears on, where none stands for all."""
        if finding.study not in (None, self.name):
            return []
        if finding.outcome is None:
            return [None]
        if finding.study and finding.outcome in self.outcomes:
            return [finding.outcome]
        if finding.outcome in self.population:
            return [None]
        found: list[str | None] = [name for name, names in self.outcomes.items() if finding.outcome in names]
        return found if found or finding.study is None else [None]


def read_doubts(tables: Tables, issues: list[Issue], disclosure: Disclosure) -> list[Doubt]:
    if not issues:
        return []
    studies, doubts = _read_studies(tables), []
    for study in studies:
        for issue in filter(study.is_touched_by, issues):
            placed = defaultdict(list)
            for finding in issue.findings:
                for outcome in study.places(finding):
                    placed[outcome].append(finding)
            doubts += [
                Doubt(study.name, outcome, issue.kind, issue.input, _worded(issue, findings, disclosure))
                for outcome, findings in placed.items()
            ]
    return [*doubts, *dict.fromkeys(doubt for study in studies for doubt in _through_reference(study, doubts))]


def effect(issue: Issue, count: str) -> str:
    words = LEFT_OUT if issue.severity == "error" else EFFECTS.get(issue.kind)
    if words is None:
        return f"{issue.meaning or issue.kind}{f' Subjects: {count}.' * issue.is_of_subjects}"
    return words.format(input=issue.input.replace("_", " "), count=count, kind=issue.kind)


def _read_studies(tables: Tables) -> list[_Study]:
    codes, outcomes = defaultdict(set), defaultdict(list)
    for row in tables.execute(f"select definition, code from {tables[CODES]}") if CODES in tables else ():
        codes[row["definition"]].add(row["code"])
    for row in tables.execute(
        f"select distinct study, outcome from {tables['epi__incidence_rate']} where stratified_by = 'overall'"
    ):
        outcomes[row["study"]].append(row["outcome"])

    def with_codes(names: set[str]) -> set[str]:
        return names.union(*(codes[name] for name in names))

    studies = []
    for row in tables.execute(f"select study, settings from {tables['epi__studies']} order by study"):
        name, settings = row["study"], json.loads(row["settings"])
        own = {
            outcome: {outcome} | with_codes(study_settings.conditions_of_outcome(settings, outcome))
            for outcome in sorted(outcomes[name])
        }
        studies.append(_Study(name, settings, with_codes(study_settings.names_of_population(settings)), own))
    return studies


def _through_reference(study: _Study, doubts: list[Doubt]) -> Iterator[Doubt]:
    reference = study_settings.reference_study(study.settings)
    own = {(doubt.issue, doubt.input) for doubt in doubts if doubt.study == study.name}
    for doubt in doubts:
        is_used = doubt.study == reference and (doubt.outcome is None or doubt.outcome in study.outcomes)
        if is_used and (doubt.issue, doubt.input) not in own:
            text = f"Expected events come from the rates of study {reference}, which are in doubt. {doubt.text}"
            yield Doubt(study.name, doubt.outcome, doubt.issue, doubt.input, text)


def _worded(issue: Issue, findings: list[Finding], disclosure: Disclosure) -> str:
    # The difference between two counts that are shown could be a small one.
    count = issue.count if disclosure.is_on else f"{sum(each.rows for each in findings):,}"
    details = list(dict.fromkeys(_without_place(detail, each) for each in findings for detail in each.details))
    if not details:
        return effect(issue, count)
    more = f"; and {len(details) - DETAILS_SHOWN:,} more" if len(details) > DETAILS_SHOWN else ""
    told = f"{'; '.join(details[:DETAILS_SHOWN])}{more}."
    if issue.kind in IN_THEIR_OWN_WORDS:
        return f"{issue.kind.replace('_', ' ').capitalize()}: {told}"
    return f"{effect(issue, count)} Found: {told}"


def _without_place(detail: str, finding: Finding) -> str:
    """Where the warning stands makes that plain."""
    return detail.removeprefix(f"in study {finding.study}, ").removeprefix(f"outcome {finding.outcome}: ").rstrip(".")
