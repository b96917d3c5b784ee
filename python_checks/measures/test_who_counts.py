"""Builds the timelines of docs/who-counts.md, and checks every day and figure that the page shows."""

import pytest
from doc_pages import assert_printed_rows_are_among, read_page
from model_rows import INPUTS, project_of, run_models
from timelines import add_rows, read_timeline

INTRODUCTION, *SECTIONS = read_page("who-counts.md")
EXAMPLES = {section.title: section for section in SECTIONS if section.blocks("text")}
TIMELINES = {title: read_timeline(title, *example.blocks("text")) for title, example in EXAMPLES.items()}
COLUMNS = {"in population": "population_days", "at risk": "person_days", "event": "events"}


def inputs_and_variables():
    inputs = {name: [] for name in INPUTS}
    for title, (given, _) in TIMELINES.items():
        add_rows(inputs, title, given)
    shared = INTRODUCTION.settings["epi_studies"]["example"]
    studies = {title: shared | part.settings | {"include": {"example": [title]}} for title, part in EXAMPLES.items()}
    return inputs, INTRODUCTION.settings | {"epi_studies": studies}


@pytest.fixture(scope="module")
def project(new_project):
    return run_models(project_of(new_project, *inputs_and_variables()))


def days_counted(project, study, line):
    if line.label == "has outcome":
        rows = project.rows("epi__point_prevalence", study=study, interval_unit="day")
        return sorted(row["prevalence_date"] for row in rows if row["cases"])
    rows = project.rows("epi__person_time", subject_id=line.subject_id)
    name, _, level = line.label.partition(" = ")
    return sorted(row["interval_start"] for row in rows if (row[name] == level if level else row[COLUMNS[name]]))


@pytest.mark.parametrize("title", EXAMPLES)
def test_an_example_gives_the_days_and_figures_shown(project, title):
    (_, results), tables = TIMELINES[title], EXAMPLES[title].model_tables
    assert results or tables
    for line in results:
        assert days_counted(project, title, line) == line.days, line.label
        assert line.total == len(line.days), line.label
    for model, table in tables:
        assert_printed_rows_are_among(table, project.rows(model, study=title))
