"""dbt on each engine against the runner on DuckDB, which the other tests hold against the references."""

import pytest
from every_feature import MACRO_MODELS, WAREHOUSE
from projects import PACKAGE
from same_results import PUBLIC, assert_same

pytestmark = pytest.mark.spark


@pytest.mark.parametrize("model", PUBLIC)
def test_a_model_from_records_and_a_census(from_warehouse, model):
    assert assert_same(from_warehouse, model) > 0


@pytest.mark.only_on("duckdb", "snowflake")
def test_the_history_after_another_night(from_warehouse):
    """The other engines' nights are those of a smaller study, in test_history."""
    for project in from_warehouse:
        project.set_variables(WAREHOUSE | {"epi_as_of_date": "2021-07-15"})
        run = project.run()
        assert run.success, run.errors
    assert_same(from_warehouse, "epi__rate_history")
    assert any(row["valid_to"] for row in from_warehouse[0].rows("epi__rate_history"))


def test_the_models_from_one_table_under_disclosure_control(from_cohort):
    sizes = {model: assert_same(from_cohort, model) for model in PUBLIC if model in from_cohort[1].last_run.statuses}
    assert sizes["epi__incidence_rate"] > 0


@pytest.mark.parametrize("model", MACRO_MODELS)
def test_a_macro(from_cohort, model):
    assert assert_same(from_cohort, model) > 0


@pytest.mark.only_on("duckdb")
def test_the_runner_builds_what_dbt_does_with_the_same_types_and_descriptions(from_warehouse, from_cohort):
    described = """
        select table_name, column_name, data_type, comment from duckdb_columns() where schema_name = '{schema}'
        union all select table_name, '', 'table', comment from duckdb_tables() where schema_name = '{schema}'
        union all select view_name, '', 'view', comment from duckdb_views() where schema_name = '{schema}'
        order by all
    """
    for by_dbt, by_runner in (from_warehouse, from_cohort):
        assert by_runner.query(described) == by_dbt.query(described)


@pytest.mark.only_on("duckdb")
def test_these_builds_leave_out_no_model(from_warehouse, from_cohort):
    built = {name for projects in (from_warehouse, from_cohort) for name in projects[1].last_run.statuses}
    assert {file.stem for file in (PACKAGE / "models").rglob("*epi__*.sql")} - built == set()


@pytest.mark.only_on("snowflake")
def test_the_sql_is_snowflakes_own(from_warehouse, from_cohort):
    """The emulator also takes DuckDB's SQL, so a parser of Snowflake's dialect reads it too."""
    from sqlfluff.core import FluffConfig, Linter

    limits = {"large_file_skip_byte_limit": 0, "max_parse_depth": 0, "max_parse_nodes": 0}
    linter = Linter(config=FluffConfig(overrides={"dialect": "snowflake", "templater": "raw", **limits}))
    files = {
        file.name: file
        for project in (from_cohort[0], from_warehouse[0])
        for file in (project.folder / "target" / "compiled").glob("*/models/**/*.sql")
        if file.parent.suffix != ".yml"
    }
    assert files.keys() >= {f"{model}.sql" for model in PUBLIC}
    faults = {name: linter.parse_string(file.read_text(encoding="utf-8")).violations for name, file in files.items()}
    assert {name: str(found[0])[:300] for name, found in faults.items() if found} == {}
