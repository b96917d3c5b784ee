"""One team's mistake, or a run of only some studies, leaves the other teams' results."""

from datetime import date

import pytest
from every_feature import WAREHOUSE, warehouse_tables
from same_results import PUBLIC, agrees, comparable
from small_tables import INPUTS, table, three_people

pytestmark = pytest.mark.only_on("duckdb", "postgres")

STUDIES = WAREHOUSE["epi_studies"]
CALENDAR, REGISTRY, LIFETIME = STUDIES["calendar"], STUDIES["registry"] | {"expected_from": None}, STUDIES["lifetime"]
# Each with words of its mistake. All but the first three show only in the inputs.
MISTAKEN = {
    "key": ({"stratas": ["sex"]}, "unknown key 'stratas'"),
    "no mapping": ("yearly", "must be a mapping"),
    "needs key": ({"strata": ["sex"], "expected_from": "key"}, "study 'needs key'"),
    "column": (CALENDAR | {"strata": [*CALENDAR["strata"], "sexx"], "expected_from": "column"}, "Did you mean 'sex'?"),
    "needs column": (CALENDAR | {"expected_from": "column"}, "takes expected_from 'column', which is left out"),
    "it's": (STUDIES["follow_up"] | {"include": {"ward": ["a"]}}, "include: a name is 'ward'"),
    "weekly": (STUDIES["weeks"] | {"strata": ["ward"]}, "strata: a name is 'ward'"),
    "census column": (STUDIES["bends"] | {"include": {"county": ["a"]}}, "a column of both epi_case_list and"),
    "band": (LIFETIME | {"age_groups": [50]}, "cuts the band"),
    "standard": (REGISTRY | {"standard_population": {"from": "code_lists"}}, "lacks the column 'age_from'"),
}


@pytest.fixture(scope="module")
def with_mistakes(new_project):
    studies = {name: study for name, (study, _) in MISTAKEN.items()} | STUDIES
    project = new_project(variables=WAREHOUSE | {"epi_studies": studies}, tables=warehouse_tables())
    return project.build(with_tests=False)


def test_each_mistake_is_one_warning_of_its_study(with_mistakes):
    found = [row for row in with_mistakes.rows("epi__data_issues") if row["study"] in MISTAKEN]
    assert sorted((row["study"], row["issue"], row["severity"]) for row in found) == [
        (name, "study_skipped", "warning") for name in sorted(MISTAKEN)
    ]
    for row in found:
        assert MISTAKEN[row["study"]][1] in row["detail"]
        assert f"'{row['study']}' is left out of this run. {row['detail']}" in with_mistakes.last_run.log


@pytest.mark.parametrize("model", sorted(set(PUBLIC) - {"epi__data_issues"}))
def test_the_other_studies_have_the_results_that_they_have_alone(with_mistakes, every_feature, model):
    found, expected = comparable(with_mistakes, model), comparable(every_feature, model)
    assert len(found) == len(expected) > 0
    for row, wanted in zip(found, expected, strict=True):
        assert [name for name in wanted if not agrees(row[name], wanted[name])] == [], wanted


def test_the_life_table_s_warnings_of_a_skipped_study_are_not_given(new_project):
    study = {"time_scale": "follow_up", "intervals": ["year"], "outcomes": ["death"], "net_survival": True}
    variables = {"epi_on_bad_study": "skip", "epi_life_table": "per_1000"}
    variables["epi_studies"] = {"ours": study, "theirs": study | {"strata": ["ward"]}}
    project = new_project(
        variables=INPUTS | variables, tables=three_people() | {"per_1000": table("year,age,rate\n2019,0,2\n2019,40,5")}
    ).build("epi__data_issues", with_tests=False)
    assert names(project, "epi__data_issues", issue="implausible_rate") == {"ours"}
    assert [row["issue"] for row in project.rows("epi__data_issues", study="theirs")] == ["study_skipped"]


MONTHS = {"intervals": ["month", "overall"], "strata": ["sex"]}
TEAMS = {"ours": MONTHS | {"expected_from": "all"}, "all": MONTHS, "theirs": MONTHS, "dropped": MONTHS}
FIRST, SECOND = date(2019, 6, 30), date(2019, 7, 31)


def night(project, as_of, studies, **variables):
    project.set_variables(INPUTS | {"epi_history": True, "epi_as_of_date": as_of, "epi_studies": studies} | variables)
    return project.run()


def names(project, model, **wanted):
    return {row["study"] for row in project.rows(model, **wanted)}


@pytest.fixture(scope="module")
def project(new_project):
    project = new_project(tables=three_people())
    assert night(project, FIRST, TEAMS).success
    return project


@pytest.mark.parametrize(
    ("theirs", "variables", "reason"),
    [
        ({"stratas": []}, {"epi_only_studies": ["ours"]}, "epi_only_studies does not name it"),
        ({"stratas": []}, {"epi_on_bad_study": "skip"}, "study 'theirs' has the unknown key 'stratas'"),
        ({"strata": ["sexx"]}, {"epi_on_bad_study": "skip"}, "study 'theirs', strata: a name is 'sexx'"),
    ],
    ids=["not asked for", "a key", "a column"],
)
def test_a_study_that_is_left_out_keeps_its_history_and_its_teams_model(project, theirs, variables, reason):
    before = sorted(project.rows("epi__rate_history", study="theirs"), key=repr)
    project.write_model("their_model", "{{ dbt_epi.results('epi__incidence_rate', 'theirs', interval='month') }}")
    run = night(project, SECOND, {"theirs": theirs, "ours": TEAMS["ours"], "all": MONTHS}, **variables)
    (project.folder / "models" / "their_model.sql").unlink()

    assert f"study 'theirs' is left out of this run: {reason}" in run.errors
    assert names(project, "epi__studies") == names(project, "epi__incidence_rate") == {"ours", "all"}
    assert sorted(project.rows("epi__rate_history", study="theirs"), key=repr) == before != []
    assert names(project, "epi__rate_history", valid_to=None) == {"ours", "all", "theirs"}
    assert names(project, "epi__rate_history", valid_from=SECOND) == {"ours", "all"}


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"epi_on_bad_study": "error"}, "unknown key 'stratas'"),
        ({"epi_only_studies": ["our"]}, "(ours, all, theirs, dropped). Did you mean 'ours'?"),
        ({"epi_min_cell_count": "few"}, "epi_min_cell_count is 'few'"),
        ({"epi_stop_on": ["study_skipped"]}, "epi_stop_on stops the run on 1 study_skipped"),
    ],
)
def test_what_still_stops_the_run(project, variables, message):
    run = night(project, SECOND, TEAMS | {"theirs": {"stratas": []}}, **{"epi_on_bad_study": "skip"} | variables)
    assert message in run.errors


def test_a_column_that_is_mapped_for_a_skipped_study_is_no_slip(project):
    mapped = {"from": "people", "columns": {"birth_state": "sex"}}
    studies = TEAMS | {"theirs": {"stratas": ["birth_state"]}}
    run = night(project, SECOND, studies, epi_on_bad_study="skip", epi_subjects=mapped)
    assert run.success, run.errors


def test_a_run_whose_every_study_is_skipped_has_no_results_and_keeps_the_history(project):
    before = project.rows("epi__rate_history", study="theirs")
    run = night(project, SECOND, {"theirs": {"stratas": []}}, epi_on_bad_study="skip")
    assert run.success, run.errors
    assert project.rows("epi__incidence_rate") == []
    assert sorted(project.rows("epi__rate_history", study="theirs"), key=repr) == sorted(before, key=repr)


@pytest.mark.parametrize(("lag", "incomplete"), [(31, {"2019-07", "overall"}), (32, {"2019-06", "2019-07", "overall"})])
def test_an_interval_that_ends_within_the_reporting_lag_is_not_complete(project, lag, incomplete):
    studies = {"calendar": MONTHS, "since entry": {"time_scale": "follow_up", "intervals": ["overall"]}}
    assert night(project, SECOND, studies, epi_reporting_lag_days=lag).success
    rows = project.rows("epi__incidence_rate", is_complete=False)
    assert {(row["study"], row["interval_label"]) for row in rows} == {("calendar", label) for label in incomplete}
