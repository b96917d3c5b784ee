"""What can be told of other engines without them."""

import re

import duckdb
import pytest
from projects import PACKAGE

from dbt_epi.runner import package
from dbt_epi.runner.run import Run

pytestmark = pytest.mark.only_on("duckdb")


@pytest.fixture(scope="module")
def run():
    return Run(duckdb.connect(), {}, {})


@pytest.mark.parametrize(
    ("kind", "types"),
    {
        "date": "DATE DATE_TYPE",
        "timestamp": "TIMESTAMP_TYPE TIMESTAMP_NTZ DATETIME",
        "integer": "INT_TYPE BIGINT_TYPE SMALLINT_TYPE TINYINT_TYPE INTEGER LONGINTEGER INT64 int8",
        "number": "DOUBLE_TYPE FLOAT_TYPE DECIMAL_TYPE decimal(9,2) FIXED FLOAT64 BIGNUMERIC",
        "text": "STRING_TYPE BOOLEAN_TYPE INTERVAL_DAY_TIME_TYPE INTERVAL daterange STR",
    }.items(),
)
def test_each_drivers_names_for_types(run, kind, types):
    assert {name: run.macros._kind_of_type(name) for name in types.split()} == dict.fromkeys(types.split(), kind)


def test_sparks_ids_are_distinct_and_need_no_window_over_all_rows(run):
    sql = run.macros.spark__epi_numbering("dense_rank", "a, b")
    assert "partition by" in sql
    connection = duckdb.connect()
    connection.execute("create macro pmod(a, b) as cast(a % b as integer)")
    ids = f"select a, b, {sql} as id from (select range % 50 as a, range % 101 as b from range(20000))"
    counts = connection.sql(f"select count(distinct id), count(distinct (a, b, id)), min(id) > 0 from ({ids})")
    assert counts.fetchall() == [(5050, 5050, True)]


def test_no_model_numbers_its_rows_in_one_partition():
    files = [*(PACKAGE / "models").rglob("*.sql"), *(PACKAGE / "macros").rglob("*.sql")]
    found = {
        file.stem for file in files if re.search(r"(row_number|rank)\(\) over \(\s*order", file.read_text("utf-8"))
    }
    assert found == {"int_epi__unpeopled_issues"}  # which ranks a few faults, to name the worst


def test_the_descriptions_of_the_public_views_columns_fit_in_a_hive_metastore():
    """With a longer one, Spark tries for 20 seconds to store the view."""
    lengths = [len(column["description"]) for column in package.properties("epi__person_time")["columns"]]
    assert max(lengths) <= 256


def test_the_project_file_lists_the_engines_that_have_transactions():
    table = (PACKAGE / "macros" / "engines" / "engines.sql").read_text(encoding="utf-8")
    engines = re.findall(r"'(\w+)': +\[\S+ +true", table)
    assert f"'epi_table' if target.type in {engines}" in (PACKAGE / "dbt_project.yml").read_text(encoding="utf-8")
