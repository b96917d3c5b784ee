import fcntl
import gc
import os

import pytest
from browser import RUNNING
from command import dbt_epi
from every_feature import WAREHOUSE, warehouse_tables
from projects import Project
from warehouses import WAREHOUSES

os.environ["DO_NOT_TRACK"] = "1"
# The reference makes an object for every day, and dbt one for every macro in every model. Collecting would never end.
gc.set_threshold(200_000, 5, 20)
# These go first, so that no worker is left with a long one at the end.
SLOW_FILES = ("test_same_results", "test_finding_the_way", "test_random_cohorts", "test_published_tables", "test_omop")
BIG_BUILDS = {"from_warehouse", "from_cohort", "every_feature"}


def pytest_addoption(parser):
    parser.addoption("--engine", choices=list(WAREHOUSES), default="duckdb")
    parser.addoption("--with-dbt", action="store_true", help="Build every project with dbt, on DuckDB too.")
    parser.addoption("--firefox", action="store_true", help="Also open the report in Firefox.")


def runs_on(item, engine):
    if item.get_closest_marker("firefox") and not item.config.getoption("firefox"):
        return False
    if only_on := item.get_closest_marker("only_on"):
        return engine in only_on.args
    return engine != "spark" or item.get_closest_marker("spark") is not None


@pytest.hookimpl(tryfirst=True)  # before xdist reads the groups
def pytest_collection_modifyitems(config, items):
    engine = config.getoption("engine")
    config.hook.pytest_deselected(items=[item for item in items if not runs_on(item, engine)])
    items[:] = [item for item in items if runs_on(item, engine)]
    items.sort(key=lambda item: item.path.stem not in SLOW_FILES)
    # A file's tests go to one worker, and so do all the files that share the big builds.
    sharing = {item.path for item in items if BIG_BUILDS & set(item.fixturenames)}
    for item in items:
        item.add_marker(pytest.mark.xdist_group("big_builds" if item.path in sharing else item.path.stem))


@pytest.fixture(scope="session")
def folder_of_all_workers(tmp_path_factory):
    own = tmp_path_factory.getbasetemp()
    return own.parent if "PYTEST_XDIST_WORKER" in os.environ else own


@pytest.fixture(scope="session", autouse=True)
def own_cache(folder_of_all_workers):
    """The tests leave the user's cache alone. Workers share theirs, as do make's targets: it takes seconds to fill."""
    os.environ["EPI_CACHE_DIR"] = os.environ.get("EPI_TESTS_CACHE_DIR") or str(folder_of_all_workers / "cache")


@pytest.fixture(scope="session")
def demo(folder_of_all_workers):
    """Its results folder, and what the command printed. The first worker to need it builds it."""
    folder = folder_of_all_workers / "anywhere"
    folder.mkdir(exist_ok=True)
    with (folder / "printed.txt").open("a+", encoding="utf-8") as printed:
        fcntl.flock(printed, fcntl.LOCK_EX)
        printed.seek(0)
        if not (text := printed.read()):
            # These are meant for the user's own dbt projects.
            text = dbt_epi("demo", cwd=folder, DBT_TARGET="production", DBT_PROFILES_DIR="nowhere")
            printed.write(text)
    return folder / "demo" / "results", text


@pytest.fixture(scope="session", autouse=True)
def one_browser():
    with RUNNING:
        yield


@pytest.fixture(scope="session")
def warehouse(request, tmp_path_factory):
    started = WAREHOUSES[request.config.getoption("engine")](tmp_path_factory.mktemp("warehouse"))
    yield started
    started.stop()


@pytest.fixture(scope="session")
def lasting_warehouse(warehouse):
    """Where users would keep a history: on Trino, in Iceberg and not in memory."""
    return warehouse.on_iceberg() if warehouse.name == "trino" else warehouse


@pytest.fixture(scope="session")
def new_project(request, warehouse, tmp_path_factory):
    """Makes a project in a schema of its own: new_project(variables=..., tables=..., models=...)."""
    with_dbt = {"with_dbt": request.config.getoption("with_dbt")}
    return lambda **contents: Project(warehouse, tmp_path_factory.mktemp("project"), **with_dbt | contents)


@pytest.fixture(scope="session")
def every_feature(new_project):
    """Built once, for tests that only read it."""
    return new_project(variables=WAREHOUSE, tables=warehouse_tables()).build(with_tests=False)
