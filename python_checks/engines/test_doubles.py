"""Arithmetic that loses digits on Snowflake, whose emulator hides that, found in DuckDB's plans."""

import duckdb
import pytest
from plans import exact_arithmetic

pytestmark = [
    pytest.mark.only_on("duckdb"),
    pytest.mark.skipif(duckdb.__version__ < "2", reason="The plans are read in the form that DuckDB 2 gives them."),
]


def faults(projects):
    found = {}
    for project in projects:
        with project.warehouse.connect(project.schema) as connection:
            for file in (project.folder / "target" / "compiled").glob("*/models/**/*.sql"):
                is_model = file.parent.suffix != ".yml"
                if is_model and (fault := exact_arithmetic(connection, file.read_text(encoding="utf-8"))):
                    found[file.stem] = fault
    return found


@pytest.mark.parametrize(
    ("expression", "is_fault"),
    [("power(x, 2e0 / 3)", True), ("n / 3", True), ("avg(n)", True), ("n * 0.5e0", True), ("x / 3e0", False)],
)
def test_the_check_finds_exact_arithmetic(expression, is_fault):
    sql = f"select {expression} as answer from (select 2 as n, cast(2 as double precision) as x)"
    assert bool(exact_arithmetic(duckdb.connect(), sql)) == is_fault


def test_no_division_is_of_exact_numbers(from_warehouse, from_cohort):
    assert faults([from_warehouse[0], from_cohort[0]]) == {}
