"""Life expectancy and risks in the terminal, the report and the workbook."""

import math
import shutil
from types import SimpleNamespace

import openpyxl
import pandas
import pytest
import yaml
from command import dbt_epi, stored_tables

from dbt_epi.report.contents import read_report
from dbt_epi.report.measures.life_tables import life_table, one_in, read_life_tables

pytestmark = pytest.mark.only_on("duckdb")

AGES = [0, *range(5, 80, 10)]
STUDY = {
    "age_groups": AGES[1:],
    "strata": ["age_group", ["age_group", "sex"]],
    "deaths": "death",
    "lifetime_risk": True,
    "outcomes": {"death": {}, "ovary": {"include": {"sex": ["F"]}}},
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Everyone lives to 75, and then women live 10 years more. One in 80 of them falls ill in each, and no man dies."""
    folder = tmp_path_factory.mktemp("lives")
    cases = [("death", 2020, "F", 80, 200), ("ovary", 2020, "F", 80, 25), ("ovary", 2020, "F", 70, 2)]
    people = [(2020, sex, age, 2000) for sex in "FM" for age in AGES]
    for name, rows, columns in [
        ("case_list", cases, "condition year sex age count"),
        ("populations", people, "year sex age_from population"),
    ]:
        pandas.DataFrame(rows, columns=columns.split()).to_csv(folder / f"{name}.csv", index=False)
    (folder / "epi.yml").write_text(yaml.safe_dump({"epi_studies": {"lives": STUDY}}))
    return folder / "results", dbt_epi("run", "--format", "excel", cwd=folder)


@pytest.fixture(scope="module")
def outcomes(run):
    with stored_tables(run[0]) as tables:
        return {outcome.name: outcome for outcome in read_report(tables, "", False).sections[0].outcomes}


def test_life_expectancy_is_a_headline_and_a_table_that_says_why_a_figure_is_missing(outcomes):
    headlines = {headline.measure: headline.value for headline in outcomes["death"].headlines}
    assert (headlines["Life expectancy at birth"], headlines["Life expectancy at 65"]) == ("95.0", "30.0")
    [table] = outcomes["death"].further_tables
    years = {row.label: row.cells["Life expectancy at birth"].values[0] for row in table.rows}
    assert years == pytest.approx({"Everyone": 95, "F": 85, "M": None})
    assert "the oldest has no deaths" in table.notes[0]


def test_risks_are_also_one_in_so_many(outcomes):
    [table] = outcomes["ovary"].further_tables
    [cells] = [row.cells for row in table.rows]
    assert cells["Cumulative risk at 0-74, %"].values[0] == pytest.approx(100 * (1 - math.exp(-0.01)))
    assert (cells["Lifetime risk, %"].text, cells["Lifetime risk, 1 in"].text) == ("13.5%", "1 in 7")


def test_they_are_printed_and_on_the_page_and_in_the_workbook(run):
    assert "13.5% or 1 in 7" in run[1]
    assert "1 in 7" in (run[0] / "report.html").read_text(encoding="utf-8")
    workbook = openpyxl.load_workbook(run[0] / "results.xlsx", read_only=True)
    assert {"life_expectancy", "lifetime_risk"} <= set(workbook.sheetnames)
    rows = list(workbook["By group"].values)
    place = next(number for number, row in enumerate(rows) if "Lifetime risk, 1 in" in row)
    assert rows[place + 1][rows[place].index("Lifetime risk, 1 in")] == pytest.approx(1 / 0.135)


def test_a_risk_is_said_to_be_hidden_though_its_age_group_is_left_out_of_what_is_published(run, tmp_path):
    for table in run[0].parent.glob("*.csv"):
        shutil.copy(table, tmp_path)
    settings = {"epi_min_cell_count": 30, "epi_round_counts_to": 5, "epi_hide_zeros": True}
    (tmp_path / "epi.yml").write_text(yaml.safe_dump({"epi_studies": {"lives": STUDY}, **settings}))
    lines = [" ".join(line.split()) for line in dbt_epi("run", cwd=tmp_path).splitlines()]
    assert lines.count("Lifetime risk hidden") == lines.count("Life expectancy at birth hidden") == 1


def test_a_hidden_risk_keeps_its_column_beside_one_that_is_shown(run):
    with stored_tables(run[0]) as tables:
        study = read_report(tables, "", False).sections[0].study
        figures = read_life_tables(tables, [study])["lives", "ovary"]
    shown = {quoted: rows for quoted, rows in figures.items() if quoted.column == "cumulative_risk"}
    [row] = life_table(study, "ovary", shown, SimpleNamespace(main={"incidence_rate": []}), hides_zeros=True).rows
    assert (row.cells["Cumulative risk at 0-74, 1 in"].text, row.cells["Lifetime risk, %"].text) == (
        "1 in 101",
        "hidden",
    )


@pytest.mark.parametrize(("risk", "words"), [(0.4, "1 in 2.5"), (0.5, "1 in 2"), (1e-4, "1 in 10,000")])
def test_one_in_is_no_coarser_than_it_need_be(risk, words):
    assert one_in(risk).text == words


def test_there_is_no_one_in_for_no_risk_or_for_more_than_one_case_a_life():
    assert [one_in(risk) for risk in (None, 0, 1.2)] == [None] * 3
