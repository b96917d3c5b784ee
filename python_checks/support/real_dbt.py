"""Runs dbt in the tests' own process."""

import gc
import sys
from dataclasses import dataclass
from functools import cache

# For tests that need dbt in a process of its own.
DBT = [sys.executable, "-c", "import gc; gc.set_threshold(200_000); from dbt.cli.main import cli; cli()"]
QUIET = ["--log-level", "none", "--log-level-file", "none", "--no-use-colors"]


@dataclass
class Run:
    success: bool
    errors: str
    log: str
    statuses: dict


@cache
def _prepare():
    from dbt_common.tests import enable_test_caching

    enable_test_caching()
    gc.freeze()


def run_dbt(*arguments):
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager
    from dbt.cli.main import dbtRunner
    from dbt.deprecations import reset_deprecations

    _prepare()
    events = []
    runner = dbtRunner(callbacks=[lambda event: events.append((event.info.level, event.info.msg))])
    reset_deprecations()  # or only the first run in this process would hear of one
    try:
        outcome = runner.invoke([*arguments, *QUIET])
    finally:
        DuckDBConnectionManager.close_all_connections()  # so that another process can open the file
    errors = [message for level, message in events if level == "error"] + [str(outcome.exception or "")]
    log = [f"{level}: {message}" for level, message in events if level != "debug"]
    results = [result for result in getattr(outcome.result, "results", []) if hasattr(result, "node")]
    statuses = {each.node.name: str(each.status) for each in results if each.node.resource_type != "operation"}
    return Run(outcome.success, "\n".join(errors), "\n".join(log), statuses)
