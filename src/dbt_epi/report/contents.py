"""Gathers all that the report says, apart from how it looks."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from dbt_epi.report.cautions import Cautions
from dbt_epi.report.maps.gathering import Maps, read_maps
from dbt_epi.report.measures import (
    alerts,
    arms,
    case_lists,
    flows,
    groups,
    net_survival,
    risk_by_age,
    risk_table,
    trends,
)
from dbt_epi.report.measures.addition import Addition
from dbt_epi.report.measures.annual_table import annual_tables
from dbt_epi.report.measures.attrition import Step, read_attrition, steps_of
from dbt_epi.report.measures.curves import Curves, curve_figures, read_curves
from dbt_epi.report.measures.definitions import code_table, read_code_counts
from dbt_epi.report.measures.expected import ratio_figures
from dbt_epi.report.measures.group_table import group_tables
from dbt_epi.report.measures.headlines import Headlines
from dbt_epi.report.measures.joinpoints import segment_table
from dbt_epi.report.measures.life_tables import Figures, life_headlines, life_table, read_life_tables
from dbt_epi.report.measures.methods import case_rules, methods
from dbt_epi.report.measures.revisions import Revisions, read_revisions
from dbt_epi.report.measures.timelines import read_timelines
from dbt_epi.report.measures.whole_definitions import CodeLists, definitions_of, plain_conditions, read_code_lists
from dbt_epi.report.parts import addresses, wording
from dbt_epi.report.parts.figure import Figure
from dbt_epi.report.parts.label_order import natural_order
from dbt_epi.report.parts.rows import Results, read_results
from dbt_epi.report.parts.study import Study, read_studies
from dbt_epi.report.parts.table import Table
from dbt_epi.report.sections import Outcome, Section
from dbt_epi.report.summary import summary_table
from dbt_epi.results import study_settings
from dbt_epi.results.database import RUNS, Record, Tables
from dbt_epi.results.disclosure import Disclosure, read_disclosure
from dbt_epi.results.doubts import read_doubts
from dbt_epi.results.issues import ISSUES, Issue, summarize_issues
from dbt_epi.results.publishable import publishable


@dataclass(frozen=True)
class Report:
    title: str
    cautions: list[str]
    alert_lines: list[str]
    alerts: Table | None
    summary: Table
    revisions: Revisions | None
    sections: list[Section]
    code_tables: list[Table]  # of definitions that are no outcome
    issues: list[Issue]
    knows_issues: bool  # exported results lack them, since they name subjects
    disclosure: Disclosure
    shows_subjects: bool
    maps: Maps

    @property
    def subject(self) -> str:
        """What its figures are of."""
        outcomes = [(section.study, outcome) for section in self.sections for outcome in section.outcomes]
        has_prevalence = any(outcome.has_prevalence or study.has_census_prevalence for study, outcome in outcomes)
        kinds = sorted({study.kind(outcome.name) for study, outcome in outcomes}) or ["incidence"]
        return wording.joined(kinds + ["prevalence"] * has_prevalence)

    def summary_of(self, section: Section) -> Table:
        return summary_table([section])

    def touched_by(self, issue: Issue) -> dict[str, str]:
        """The names of the studies and outcomes that it puts in doubt, by their address."""
        found = {}
        for section in self.sections:
            for outcome in section.outcomes:
                for doubt in outcome.doubts:
                    if (doubt.issue, doubt.input) == (issue.kind, issue.input):
                        anchor = outcome.anchor if doubt.outcome else section.anchor
                        found[anchor] = section.study.title + f", {outcome.title}" * bool(doubt.outcome)
        return found

    @property
    def no_issues(self) -> str:
        """What may be said where none is listed."""
        if not self.knows_issues:
            return f"The data may have issues: these results lack {ISSUES}, which would list them."
        return "See the warnings above. The other checks found nothing." if self.cautions else "No data issues."


@dataclass(frozen=True)
class _Sources:
    """What was fetched for all studies at once."""

    titles: dict[str, str]
    results: dict[str, dict[str, Results]]
    curves: dict[tuple[str, str], Curves]
    life_tables: dict[tuple[str, str], Figures]
    additions: dict[tuple[str, str], Addition]
    timelines: dict[tuple[str, str], Figure]
    attrition: dict[str, list[Step]]
    watches: list[alerts.Watch]
    codes: dict[str, list[Record]]
    code_lists: dict[str, CodeLists]
    cautions: Cautions
    disclosure: Disclosure


def read_report(tables: Tables, title: str, show_subjects: bool, doubts_of_reading: Sequence[str] = ()) -> Report:
    tables = publishable(tables)
    disclosure, studies, codes = read_disclosure(tables), read_studies(tables), read_code_counts(tables)
    issues = summarize_issues(tables, disclosure) if ISSUES in tables.models else []
    curves = read_curves(tables, studies)
    sources = _Sources(
        titles={study.name: study.title for study in studies},
        results=read_results(tables, studies),
        curves=curves,
        life_tables=read_life_tables(tables, studies),
        additions=_read_additions(tables, studies, curves),
        # A picture of single subjects would undo disclosure control in a file that is made to be passed on.
        timelines=read_timelines(tables, studies) if show_subjects and not disclosure.is_on else {},
        attrition=read_attrition(tables, studies),
        watches=alerts.read_watches(tables, studies),
        codes=codes,
        code_lists=read_code_lists(tables),
        cautions=Cautions(issues, read_doubts(tables, issues, disclosure)),
        disclosure=disclosure,
    )
    studies.sort(key=lambda study: -_size(study, sources.results[study.name]))
    sections = [_section(study, sources) for study in studies]
    outcomes = [(section.study, outcome) for section in sections for outcome in section.outcomes]
    used = {name for study, outcome in outcomes for name in study.outcome_settings(outcome.name)["conditions"]}
    last_run = _last_run(tables)
    cautions = [*sources.cautions.of_the_run(last_run), *doubts_of_reading]
    return Report(
        title=title,
        cautions=cautions,
        alert_lines=list(alerts.alert_lines(sources.watches)),
        alerts=alerts.alert_table(sources.watches, sources.cautions),
        summary=summary_table(sections),
        revisions=read_revisions(tables, studies, disclosure, last_run),
        sections=sections,
        code_tables=[code_table(name, rows) for name, rows in codes.items() if name not in used],
        issues=issues,
        knows_issues=ISSUES in tables.models,
        disclosure=disclosure,
        shows_subjects=bool(sources.timelines),
        maps=read_maps(tables, studies, disclosure, sources.cautions, cautions),
    )


def _read_additions(
    tables: Tables, studies: list[Study], curves: dict[tuple[str, str], Curves]
) -> dict[tuple[str, str], Addition]:
    found: dict[tuple[str, str], Addition] = defaultdict(Addition)
    for study in studies:
        for outcome, addition in [
            *net_survival.additions(tables, study),
            *risk_table.additions(tables, study, curves),
            *risk_by_age.additions(tables, study),
            *flows.additions(tables, study),
        ]:
            found[study.name, outcome].extend(addition)
    return found


def _last_run(tables: Tables) -> Record:
    rows = tables.execute(f"select * from {tables[RUNS]} order by started_at desc limit 1") if RUNS in tables else []
    return rows[0] if rows else {}


def _section(study: Study, sources: _Sources) -> Section:
    results = sources.results[study.name]
    names = sorted(results, key=lambda name: (-_shown(results[name], "events"), natural_order(name)))
    if study.is_census:  # or all deaths would open every registry's section
        names.sort(key=study.is_death)
    outcomes = [_outcome(study, name, sources) for name in names]
    text = _methods(study, names, any(outcome.has_prevalence for outcome in outcomes), sources)
    cautions = sources.cautions.of(study)
    annual = list(annual_tables(study, outcomes, cautions))
    attrition = steps_of(sources.attrition.get(study.name, []))
    return Section(study, addresses.page(study.name), cautions, outcomes, attrition, text, annual)


def _outcome(study: Study, name: str, sources: _Sources) -> Outcome:
    results, curves = sources.results[study.name][name], sources.curves.get((study.name, name))
    reference, watches = _reference(study, sources), [watch for watch in sources.watches if watch.study is study]
    headlines = Headlines(study, name, results, curves, reference)
    added = sources.additions[study.name, name]
    figures = [
        *(figure for watch in watches for figure in alerts.alert_figures(watch, name)),
        *trends.rate_figures(study, name, results),
        *groups.rate_figures(study, results),
        *ratio_figures(study, name, results, reference),
        *trends.group_trend_figures(study, results),
        *(curve_figures(study, name, curves, sources.cautions.of_curves(study, name)) if curves else ()),
        *added.figures,
        *case_lists.figures(study, results),
    ]
    if headlines.has_prevalence:
        figures += [*trends.prevalence_figures(study, results), *groups.prevalence_figures(study, results)]
    if timeline := sources.timelines.get((study.name, name)):
        figures.append(timeline)
    main_table, *split_off = filter(None, [arms.arms_table(study, results), *group_tables(study, name, results)])
    conditions = study.outcome_settings(name)["conditions"]
    life_figures = sources.life_tables.get((study.name, name), {})
    of_life = life_headlines(study, name, life_figures, sources.disclosure.hide_zeros)
    life = life_table(study, name, life_figures, results, sources.disclosure.hide_zeros)
    further_tables = [*split_off, segment_table(study, results), life]
    return Outcome(
        name=name,
        title=study.outcome_title(name),
        anchor=addresses.page(study.name, name),
        results=results,
        headlines=[*headlines.found, *of_life, *added.headlines],
        omissions=[*headlines.omissions, *arms.omissions(study), *added.omissions],
        cautions=sources.cautions.of(study, name),
        has_prevalence=headlines.has_prevalence,
        alerts=alerts.alert_table(watches, sources.cautions, name),
        table=main_table,
        further_tables=[table for table in further_tables if table] + added.tables,
        figures=_without_holes(figures),
        code_tables=[code_table(each, sources.codes[each]) for each in conditions if each in sources.codes],
        case_rules=[*plain_conditions(study, name), *filter(None, [case_rules(study, name)])],
        definitions=list(definitions_of(study, name, sources.code_lists)),
        attrition=steps_of(sources.attrition.get(study.name, []), name),
        methods=_methods(study, [name], headlines.has_prevalence, sources),
        doubts=sources.cautions.touching(study, name),
    )


def _methods(study: Study, names: list[str], has_prevalence: bool, sources: _Sources) -> list[str]:
    curves = {name: found for name in names if (found := sources.curves.get((study.name, name)))}
    return methods(study, names, curves, has_prevalence, _reference(study, sources), sources.disclosure)


def _reference(study: Study, sources: _Sources) -> str:
    """The title of the study whose rates give its expected events."""
    return sources.titles.get(study_settings.reference_study(study.settings) or "", "")


def _without_holes(figures: list[Figure]) -> list[Figure]:
    """The page has two columns, so the first of an odd number of half-width figures is widened."""
    runs, number = defaultdict(list), 0
    for position, figure in enumerate(figures):
        if figure.is_wide:
            number += 1
        else:
            runs[number].append(position)
    widened = {run[0] for run in runs.values() if len(run) % 2}
    return [replace(each, is_wide=True) if position in widened else each for position, each in enumerate(figures)]


def _shown(results: Results, column: str) -> float:
    return (results.overall("incidence_rate") or {}).get(column) or 0


def _size(study: Study, outcomes: dict[str, Results]) -> float:
    """Cohorts go by their subjects, and come before census studies, which are often only their reference."""
    if study.is_census:
        return -1 / (1 + max((_shown(results, "events") for results in outcomes.values()), default=0))
    return max((_shown(results, "subjects_at_risk") for results in outcomes.values()), default=-2)
