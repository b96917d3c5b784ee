"""The two builds that the slow engines share, each as [the engine's project, the same on DuckDB]."""

import pytest
from every_feature import COHORT, MACRO_MODELS, WAREHOUSE, cohort_tables, warehouse_tables
from projects import Project
from warehouses import DuckDB


def built_on_both(warehouse, tmp_path_factory, **contents):
    engines = [warehouse, DuckDB(tmp_path_factory.mktemp("duckdb"))]
    return [Project(engine, tmp_path_factory.mktemp("project"), **contents).build() for engine in engines]


@pytest.fixture(scope="session")
def from_warehouse(lasting_warehouse, tmp_path_factory):
    return built_on_both(lasting_warehouse, tmp_path_factory, variables=WAREHOUSE, tables=warehouse_tables())


@pytest.fixture(scope="session")
def from_cohort(warehouse, tmp_path_factory):
    return built_on_both(warehouse, tmp_path_factory, variables=COHORT, tables=cohort_tables(), models=MACRO_MODELS)
