"""What the runner does beside giving dbt's figures, which engines/test_same_results.py holds it to."""

import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import duckdb
import pandas as pd
import pytest
from command import dbt_epi as command
from reading import write_files
from small_tables import INPUTS, three_people

import dbt_epi
from dbt_epi.runner import package
from dbt_epi.runner.database import Relation
from dbt_epi.runner.run import Run

pytestmark = pytest.mark.only_on("duckdb")


def stays(days):
    return pd.DataFrame({"days": [days, 2 * days], "ill": [1, 0]})


@pytest.mark.parametrize(
    ("jinja", "part"),
    [
        ("{{ get_where_subquery }}", "get_where_subquery"),
        ("{{ adapter.drop_schema('main') }}", "adapter.drop_schema"),
        ("{{ target.dbname }}", "target.dbname"),
        ("{% if flags.FULL_REFRESH %}{% endif %}", "flags.FULL_REFRESH"),
        ("{{ dbt.current_timestamp() }}", "dbt.current_timestamp"),
        ("{{ dbt_epi.no_such_macro() }}", "dbt_epi.no_such_macro"),
    ],
)
def test_a_part_of_dbt_that_it_lacks_is_named_and_never_empty(jinja, part):
    with duckdb.connect() as connection, pytest.raises(dbt_epi.Error, match=f"`{part}`"):
        Run(connection, {}, {}).render(jinja)


def test_two_macros_of_one_name_are_refused_as_in_dbt(tmp_path, monkeypatch):
    (tmp_path / "macros").mkdir()
    for file in ("one.sql", "other.sql"):
        (tmp_path / "macros" / file).write_text("{% macro twice() %}{% endmacro %}")
    monkeypatch.setattr(package, "package_folder", lambda: tmp_path)
    with pytest.raises(ValueError, match="two macros named twice"):
        package.macros.__wrapped__()


def test_jinja_in_the_variables_is_rendered_as_dbt_renders_it(monkeypatch):
    monkeypatch.setenv("PER", "1000")
    study = {"rate_per": "{{ env_var('PER') | as_number }}", "time_unit": "{{ var('unit', 'day') }}"}
    cohort = {"from": stays(100), "times": "days", "exit": "days", "events": {"ill": {"where": {"ill": [1]}}}}
    with dbt_epi.run(cohort=cohort, studies={"main": study | {"intervals": ["overall"]}}) as results:
        (row,) = results.incidence_rate.to_dict("records")
    assert (row["time_unit"], row["rate"]) == ("day", pytest.approx(1000 / row["person_days"]))


def test_only_what_is_asked_for_is_built(new_project):
    built = new_project(variables=INPUTS, tables=three_people()).run("epi__incidence_rate").statuses
    assert {name for name in built if name.startswith("epi__")} == {
        "epi__data_issues",
        "epi__studies",
        "epi__incidence_rate",
    }


def test_progress_counts_every_model_once():
    steps = []
    with duckdb.connect() as connection:
        for name, frame in three_people().items():
            connection.register(name, frame)
        run = Run(connection, INPUTS, {}, users_model=lambda name: Relation("temp", name))
        run.build_all(lambda done, total: steps.append((done, total)))
    assert run.failures == {}
    assert steps == [(done, len(run.built)) for done in range(1, len(run.built) + 1)]


def test_a_mistake_is_told_before_any_file_is_read(tmp_path):
    files = {
        "epi.yml": "epi_studies: {main: {intervals: [yaer]}}",
        "case_list.parquet": "no table",
        "populations.csv": "",
    }
    printed = command("run", cwd=write_files(tmp_path, files), fails=True)
    assert "Did you mean 'year'?" in printed
    assert "Reading the files" not in printed


def test_calls_from_several_threads_keep_their_own_answers():
    def person_days(days):
        return dbt_epi.rates(stays(days), exit="days", event="ill", times="days").person_time.item() * 365.25

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(person_days, [10, 20, 30, 40])) == pytest.approx([30, 60, 90, 120])


def test_ctrl_c_stops_a_query_as_an_interrupt_and_not_as_a_failure():
    def endless(name):
        threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
        run.database.execute("create table done as from range(5_000_000_000) where hash(range) = 1")

    with duckdb.connect() as connection:
        run = Run(connection, INPUTS, {}, users_model=endless)
        with pytest.raises(KeyboardInterrupt):
            run.build("epi__incidence_rate")
        assert connection.execute("select count(*) from duckdb_tables() where table_name = 'done'").fetchall() == [(0,)]
