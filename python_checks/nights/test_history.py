"""The history, the log of runs and the guards, over several nights of one project."""

from datetime import date

import pytest
from projects import Project
from small_tables import table

PEOPLE = "subject_id,sex\n" + "\n".join(f"{number},{'FM'[number % 2]}" for number in range(20))
PERIODS = "subject_id,start_date\n" + "\n".join(f"{number},2019-01-01" for number in range(20))
JANUARY = [f"{number},flu,2019-01-{number + 10}" for number in range(10)]
LATE = "10,flu,2019-01-31"
STUDY = {"intervals": ["month"], "strata": ["sex"], "washout_days": 0, "duration_days": 1, "outcomes": ["flu"]}
VARIABLES = {
    "epi_subjects": "people",
    "epi_observation_periods": "periods",
    "epi_episodes": "diagnoses",
    "epi_history": True,
    "epi_stop_on": ["empty_input"],
}
FEB, MAR, APR = date(2019, 2, 28), date(2019, 3, 31), date(2019, 4, 30)
# What the macros decide alike on every engine. The slow ones run the nights that change a kept table in a new way.
ON_QUICK_ENGINES = pytest.mark.only_on("duckdb", "postgres")


def diagnoses(rows):
    return table("\n".join(["subject_id,condition,onset_date", *rows]))


def night(project, as_of, *arguments, rows=None, study=STUDY, settings=None, **variables):
    if rows is not None:
        project.load("diagnoses", diagnoses(rows))
    variables = VARIABLES | {"epi_as_of_date": as_of, "epi_studies": {"main": study}} | variables
    project.set_variables(variables, settings)
    return project.dbt("run", *arguments) if arguments or settings else project.run()


def history(project, **wanted):
    rows = project.rows("epi__rate_history", **wanted)
    return sorted(
        (row["interval_label"], row["stratum"], row["valid_from"], row["valid_to"], row["events"]) for row in rows
    )


def runs(project):
    rows = sorted(project.rows("epi__runs"), key=lambda row: row["started_at"])
    return [(row["as_of_date"], row["finished_at"] is not None) for row in rows]


def guards(project):
    rows = project.rows("epi__data_issues")
    return {(row["issue"], row["input"]) for row in rows if row["issue"] in ("input_shrank", "empty_input")}


@pytest.fixture(scope="module")
def project(lasting_warehouse, tmp_path_factory):
    tables = {"people": table(PEOPLE), "periods": table(PERIODS)}
    project = Project(lasting_warehouse, tmp_path_factory.mktemp("project"), tables=tables)
    run = night(project, FEB, rows=JANUARY)
    assert run.success, run.errors
    return project


@pytest.mark.spark
def test_a_late_row_closes_only_the_versions_that_it_changes(project):
    run = night(project, MAR, "--full-refresh", rows=[*JANUARY, LATE])
    assert run.success, run.errors
    assert history(project, interval_label="2019-01") == [
        ("2019-01", "(all)", FEB, MAR, 10),
        ("2019-01", "(all)", MAR, None, 11),
        ("2019-01", "F", FEB, MAR, 5),
        ("2019-01", "F", MAR, None, 6),
        ("2019-01", "M", FEB, None, 5),
    ]
    assert history(project, stratum="M")[1:] == [("2019-02", "M", FEB, None, 0), ("2019-03", "M", MAR, None, 0)]
    assert runs(project) == [(FEB, True), (MAR, True)]


def test_a_second_run_on_one_date_replaces_the_first_even_as_plain_tables(project):
    """One row of 11 is under 10%. The project's own +materialized overrules the package's."""
    run = night(
        project, MAR, rows=JANUARY, study=STUDY | {"strata": []}, settings={"marts": {"+materialized": "table"}}
    )
    assert run.success, run.errors
    assert history(project) == [
        ("2019-01", "(all)", FEB, None, 10),
        ("2019-01", "F", FEB, MAR, 5),
        ("2019-01", "M", FEB, MAR, 5),
        ("2019-02", "(all)", FEB, None, 0),
        ("2019-02", "F", FEB, MAR, 0),
        ("2019-02", "M", FEB, MAR, 0),
        ("2019-03", "(all)", MAR, None, 0),
    ]
    assert runs(project) == [(FEB, True), (MAR, True), (MAR, True)]
    assert guards(project) == set()


@ON_QUICK_ENGINES
def test_a_half_loaded_input_stops_the_run_when_asked(project):
    before = history(project), runs(project), project.rows("epi__incidence_rate")
    run = night(project, APR, rows=[], epi_stop_on=["input_shrank"])
    assert not run.success
    assert "input_shrank in episodes" in run.errors
    assert "dbt_epi: empty_input in episodes" in run.log
    assert guards(project) == {("input_shrank", "episodes"), ("empty_input", "episodes")}
    assert (history(project), runs(project), project.rows("epi__incidence_rate")) == before


@ON_QUICK_ENGINES
@pytest.mark.parametrize("arguments", [["--empty"], ["--select", "+epi__rate_history"]], ids=["empty", "some"])
def test_an_empty_or_partial_run_leaves_the_history_and_the_baseline(project, arguments):
    before = history(project)
    if "--select" in arguments:
        # The input's view was left empty.
        arguments = [*arguments, "people", "periods", "diagnoses"]
    run = night(project, APR, *arguments, rows=JANUARY[:5])
    assert run.success, run.errors
    assert history(project) == before
    assert runs(project)[-1] == (APR, False)
    assert ("the results are now from two nights" in run.log) == ("--select" in arguments)


@pytest.mark.only_on("duckdb")
def test_a_run_that_leaves_out_the_settings_says_whose_as_of_date_it_has(new_project):
    project = new_project(tables={"people": table(PEOPLE), "periods": table(PERIODS)})
    assert "earlier run" not in night(project, FEB, rows=JANUARY).log
    run = night(project, MAR, "--select", "int_epi__checked_studies")
    assert "stop at the as-of date of an earlier run, 2019-02-28" in run.log


def test_an_earlier_date_leaves_the_history_and_a_lost_column_comes_back(project):
    before = history(project)
    project.query("alter table {schema}.epi__runs drop column exposures_rows")
    run = night(project, FEB, rows=JANUARY[:8])
    assert run.success, run.errors
    assert "earlier than that of the latest run in the history, 2019-03-31" in run.log
    assert history(project) == before
    # Against the 10 of the last finished run, and not the 5 of the partial one.
    assert "8 rows, against 10" in project.row("epi__data_issues", issue="input_shrank")["detail"]
    nights = 6 if project.warehouse.name in ON_QUICK_ENGINES.args else 4
    assert [row["exposures_rows"] for row in project.rows("epi__runs")] == [None] * nights


@ON_QUICK_ENGINES
def test_too_many_cells_name_the_study_before_they_are_built(project):
    before = project.rows("epi__incidence_rate")
    run = night(project, APR, epi_max_cells=11)
    assert "12 cells, but epi_max_cells is 11" in run.errors
    assert "study 'main', with 12: 1 outcomes, 4 intervals and 3 strata" in run.errors
    assert project.rows("epi__incidence_rate") == before


@ON_QUICK_ENGINES
def test_a_sample_leaves_the_history_and_warnings_are_dbts_own(new_project):
    tables = {"people": table(PEOPLE), "periods": table(PERIODS)}
    project = new_project(tables=tables)
    assert night(project, FEB, rows=JANUARY).success
    before = history(project)
    dated = "{{ config(event_time='onset_date') }} select subject_id, condition, cast(onset_date as date) as onset_date"
    project.write_model("dated", f"{dated} from {{{{ ref('diagnoses') }}}}")
    sample = ["--sample", "{'start': '2019-01-01', 'end': '2019-01-13'}"]
    run = night(project, MAR, *sample, rows=[*JANUARY, "11,death,2019-01-02"], epi_episodes="dated")
    assert run.success, run.errors
    assert project.row("epi__incidence_rate", interval_label="2019-01", stratified_by="overall")["events"] == 3
    assert (history(project), runs(project), guards(project)) == (before, [(FEB, True), (MAR, False)], set())
    assert "warn: dbt_epi: death_as_episode in episodes" in run.log.replace("[WARNING]: ", "")


@pytest.mark.only_on("duckdb")
def test_a_date_still_to_come_stays_out_of_the_history_and_one_that_got_in_does_not_freeze_it(new_project):
    project = new_project(tables={"people": table(PEOPLE), "periods": table(PERIODS)})
    study, slip = STUDY | {"end_date": date(2019, 1, 31)}, date(2201, 3, 31)
    night(project, FEB, rows=JANUARY, study=study)
    before = history(project)
    run = night(project, slip, rows=[*JANUARY, LATE], study=study)
    assert "epi_as_of_date is 2201-03-31, which has not come yet" in run.log
    assert history(project) == before

    # What such a run left when it was let in.
    night(project, MAR, study=study)
    for name, column in [("rate_history", "valid_from"), ("rate_history", "valid_to"), ("runs", "as_of_date")]:
        project.query(f"update {{schema}}.epi__{name} set {column} = '{slip}' where {column} = '{MAR}'")
    night(project, APR, rows=[*JANUARY, "11,flu,2019-01-31"], study=study)
    assert [row[1:] for row in history(project) if row[1] != "(all)"] == [
        ("F", FEB, None, 5),
        ("F", slip, slip, 6),
        ("M", FEB, APR, 5),
        ("M", APR, None, 6),
    ]


@pytest.mark.only_on("postgres")
def test_readers_views_and_grants_outlive_a_run_until_the_columns_change(project):
    granted = "select relname from pg_class where relacl is not null and relnamespace = '{schema}'::regnamespace"
    for model in ("epi__incidence_rate", "epi__person_time"):
        project.query(f"create view {{schema}}.on_{model} as select sum(events) as events from {{schema}}.{model}")
        project.query(f"grant select on {{schema}}.{model} to public")

    # The internal tables are rebuilt, and the view still shows the last run's rows.
    assert night(project, APR, "--exclude", "epi__person_time", rows=JANUARY).success
    assert project.row("on_epi__person_time")["events"] == 8
    assert night(project, APR).success
    assert project.row("on_epi__person_time")["events"] == 10
    assert project.row("on_epi__incidence_rate")["events"] == 20
    assert len(project.query(granted)) == 2
    assert project.query("select 1 from pg_class where relname like 'epi_retired%' and relkind in ('r', 'v')") == []

    renamed = {"from": "people", "columns": {"gender": "sex"}}
    run = night(project, APR, study=STUDY | {"strata": ["gender"]}, epi_subjects=renamed)
    assert run.success, run.errors
    assert f"drops the grant to public, the view {project.schema}.on_epi__incidence_rate" in run.log
