"""The guards on each table of a stacked input."""

import json
from datetime import date, timedelta

import pandas as pd
import pytest
from small_tables import INPUTS, table, three_people


def feed(rows, first="subject_id", value=1):
    return table("\n".join([f"{first},condition,onset_date", *[f"{value},flu,2019-03-01"] * rows]))


def guards(project):
    rows = [row for row in project.rows("epi__data_issues") if row["issue"] in ("input_shrank", "empty_input")]
    return sorted((row["issue"], row["input"], row["detail"]) for row in rows)


def last_counts(project):
    return json.loads(max(project.rows("epi__runs"), key=lambda run: run["started_at"])["table_rows"])


@pytest.mark.spark
def test_a_small_feed_that_shrinks_or_empties_is_named_though_the_total_holds(new_project):
    stacked = ["hospital", "clinic", {"from": "clinic", "condition": "visit"}]
    variables = INPUTS | {"epi_episodes": stacked, "epi_as_of_date": "2019-12-31", "epi_stop_on": ["input_shrank"]}
    project = new_project(variables=variables, tables=three_people() | {"hospital": feed(500), "clinic": feed(20)})
    project.build(with_tests=False)
    assert (guards(project), last_counts(project)) == ([], {"episodes": {"clinic": 20, "hospital": 500}})

    project.load("clinic", feed(5))
    run = project.run()
    shrank = "the table clinic has 5 rows, against 20 in the last finished run"
    assert f"stops the run on 1 input_shrank in episodes ({shrank})" in run.errors
    assert guards(project) == [("input_shrank", "episodes", shrank)]

    project.load("clinic", feed(0))
    assert not project.run().success
    assert guards(project) == [
        ("empty_input", "episodes", "the table clinic has no rows"),
        ("input_shrank", "episodes", shrank.replace("5", "0")),
    ]


def test_a_case_lists_tables_are_counted_as_they_may_be_shown(new_project):
    sizes = {"north": 203, "south": 22, "island": 3}
    variables = {"epi_case_list": list(sizes), "epi_min_cell_count": 8, "epi_round_counts_to": 5}
    project = new_project(variables=variables, tables={name: feed(rows, "count") for name, rows in sizes.items()})
    assert last_counts(project.build(with_tests=False)) == {"case_list": {"north": 205, "south": 20, "island": None}}

    # Rows with no cases stand for none.
    project.load("south", feed(22, "count", 0))
    assert [detail for *_, detail in guards(project.build(with_tests=False))] == [
        "the table south has 0 rows, against 20 in the last finished run"
    ]


def test_a_table_of_cases_that_is_loaded_twice_can_stop_the_run(new_project):
    variables = {"epi_case_list": ["north", "south"], "epi_stop_on": ["input_grew"]}
    project = new_project(variables=variables, tables={"north": feed(200, "count"), "south": feed(20, "count")})
    project.build(with_tests=False).load("south", feed(30, "count"))
    project.build(with_tests=False).load("south", feed(60, "count"))
    assert "1 input_grew in case_list (the table south has 60 rows, against 30 in" in project.run().errors
    assert project.row("epi__incidence_rate", interval_unit="overall")["events"] == 230


def weekly(first, last, conditions=("flu", "gout"), months=range(1, 13)):
    days = [date.fromisoformat(first) + timedelta(weeks=week) for week in range(600)]
    return pd.DataFrame(
        {"subject_id": "1", "condition": condition, "onset_date": day}
        for day in days
        for condition in conditions
        if day <= date.fromisoformat(last) and day.month in months
    )


@pytest.fixture(scope="module")
def stale(new_project):
    tables = {
        "north": weekly("2019-01-01", "2021-10-31"),
        "south": weekly("2019-01-01", "2020-12-31"),
        "clinic": weekly("2019-01-01", "2021-03-31", ["gout"]),
        # Out of season, and too small to tell.
        "winters": weekly("2019-01-01", "2021-10-31", months=[11, 12, 1, 2, 3]),
        "island": weekly("2019-01-01", "2020-12-31", ["flu"], months=[1, 12]),
    }
    studies = {}
    for kind in ("cohort", "census"):
        studies[kind] = {"denominator": kind, "outcomes": ["flu", "gout"], "intervals": ["overall"]}
        studies[f"earlier {kind}"] = studies[kind] | {"end_date": "2020-12-31"}
    variables = INPUTS | {"epi_episodes": list(tables), "epi_case_list": list(tables), "epi_studies": studies}
    return new_project(variables=variables | {"epi_as_of_date": "2021-10-31"}, tables=three_people() | tables)


def stale_tables(project):
    rows = project.build("epi__data_issues", with_tests=False).rows("epi__data_issues", issue="stale_table")
    return {(row["input"], row["study"], row["outcome"], row["detail"].split(";")[0]) for row in rows}


@pytest.mark.spark
def test_a_table_that_stops_while_others_go_on_is_named_for_the_studies_that_go_on(stale):
    assert stale_tables(stale) == {
        (*place, outcome, f"the table {name} has nothing after {last_tuesday}")
        for place in [("episodes", "cohort"), ("case_list", "census")]
        for name, outcome, last_tuesday in [("south", None, "2020-12-29"), ("clinic", "gout", "2021-03-30")]
    }


def test_a_table_that_another_replaces_is_not_stale(stale):
    stale.load("north", weekly("2021-01-01", "2021-10-31"))
    assert stale_tables(stale) == set()
