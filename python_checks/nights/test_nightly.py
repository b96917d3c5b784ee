"""One project, run night after night."""

import subprocess
from contextlib import contextmanager

import pytest
from real_dbt import DBT
from small_tables import INPUTS, RELEASED_MODELS, STUDY, contents, table, three_people, totals

# The date comes from the environment, as in a scheduled run, so that dbt parses the project only once.
AS_OF = "{{ env_var('NIGHT', '2019-12-31') }}"
VARIABLES = {**INPUTS, "epi_as_of_date": AS_OF, "epi_history": True, "epi_studies": {"main": STUDY}}
RESULTS = [model for model in RELEASED_MODELS if model != "epi__data_issues"]
CORRECTED = table("subject_id,condition,onset_date\n2,asthma,2019-03-11\n3,asthma,2019-07-10")


@pytest.fixture(scope="module")
def project(new_project):
    project = new_project(variables=VARIABLES, tables=three_people()).build()
    project.first_night = contents(project)
    return project


@contextmanager
def diagnoses_replaced(project, rows):
    project.load("diagnoses", rows)
    yield
    project.load("diagnoses", three_people()["diagnoses"])


def test_the_same_input_gives_identical_tables(project):
    assert totals(project) == (1, 365 + 60 + 184)
    assert all(project.first_night[model] for model in RESULTS)
    assert contents(project.build()) == project.first_night


def test_late_and_corrected_rows_and_a_moved_as_of_date_show_up(project, monkeypatch):
    with diagnoses_replaced(project, CORRECTED):
        monkeypatch.setenv("NIGHT", "2020-01-05")
        project.build()
    assert totals(project) == (2, 370 + 70 + 10)
    assert project.row("epi__incidence_rate", interval_label="2020-01", stratified_by="overall")["is_complete"] is False


@pytest.mark.parametrize("by", ["the runner", "dbt"])
def test_bad_rows_stop_the_run_and_leave_the_results(project, by):
    before = contents(project, RESULTS)
    bad = table("subject_id,condition,onset_date\n1,asthma,2019-05-05\n2,asthma,soon\n3,asthma,later\n3,,2019-08-08")
    with diagnoses_replaced(project, bad):
        run = project.dbt("run") if by == "dbt" else project.run()
    assert not run.success
    for words in ["2 invalid_date in episodes", "1 missing_value in episodes", "epi__data_issues", "epi_on_bad_rows"]:
        assert words in run.errors
    assert len(project.rows("epi__data_issues", severity="error")) == 3
    assert contents(project, RESULTS) == before


def kill_at(project, model):
    project.store()
    command = [*DBT, "run", "--no-use-colors"]
    with subprocess.Popen(command, cwd=project.folder, stdout=subprocess.PIPE, text=True) as process:
        for line in process.stdout:
            if "START" in line and f".{model} " in line:
                process.kill()
                return
    pytest.fail(f"the run never reached {model}")


def test_a_killed_run_loses_nothing_and_the_next_one_recovers(project):
    tables = [model for model in RELEASED_MODELS if model != "epi__person_time"]
    old = contents(project.build())
    with diagnoses_replaced(project, CORRECTED):
        kill_at(project, "epi__incidence_rate")
        interrupted = contents(project, tables)
        new = contents(project.build())
    assert totals(project) == (2, 365 + 70 + 10)
    assert all(interrupted[model] in (old[model], new[model]) for model in tables)
    assert any(interrupted[model] != new[model] for model in tables), "the run was killed too late to show anything"
    assert len(new["epi__person_time"]) == len(old["epi__person_time"])


@pytest.mark.parametrize(
    ("model", "as_of"),
    [("int_epi__cells", "2020-01-10"), ("epi__rate_history", "2020-01-20"), ("epi__rate_comparison", "2020-01-30")],
)
def test_a_killed_run_is_logged_as_unfinished_and_the_history_keeps_every_version(project, monkeypatch, model, as_of):
    def versions():
        return {(row["cell_id"], row["valid_from"], row["person_time"]) for row in project.rows("epi__rate_history")}

    before = versions()
    monkeypatch.setenv("NIGHT", as_of)
    kill_at(project, model)
    assert versions() >= before
    assert max(project.rows("epi__runs"), key=lambda run: run["started_at"])["finished_at"] is None

    assert project.run().success
    assert versions() > before
    current = {row["cell_id"]: row["person_time"] for row in project.rows("epi__rate_history", valid_to=None)}
    assert current == {row["cell_id"]: row["person_time"] for row in project.rows("epi__incidence_rate")}
