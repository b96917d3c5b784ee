"""Two builds that use every feature, each as [dbt's on the engine, the runner's on DuckDB]."""

import pytest
from every_feature import COHORT, MACRO_MODELS, WAREHOUSE, cohort_tables, warehouse_tables
from projects import Project
from warehouses import DuckDB


def built_on_both(warehouse, tmp_path_factory, **contents):
    engines = {warehouse: True, DuckDB(tmp_path_factory.mktemp("duckdb")): False}
    return [
        Project(engine, tmp_path_factory.mktemp("project"), **contents, with_dbt=with_dbt, with_comments=True).build()
        for engine, with_dbt in engines.items()
    ]


@pytest.fixture(scope="session")
def from_warehouse(lasting_warehouse, tmp_path_factory):
    return built_on_both(lasting_warehouse, tmp_path_factory, variables=WAREHOUSE, tables=warehouse_tables())


@pytest.fixture(scope="session")
def from_cohort(warehouse, tmp_path_factory):
    return built_on_both(warehouse, tmp_path_factory, variables=COHORT, tables=cohort_tables(), models=MACRO_MODELS)
