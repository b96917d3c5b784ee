"""A year that is missing, cases that are listed twice, and deaths that go uncounted; and what comes close to each."""

from datetime import date, timedelta

import pandas as pd
import pytest

pytestmark = pytest.mark.spark


def found(project, issue):
    rows = project.rows("epi__data_issues", issue=issue)
    return {(row["study"], row["outcome"], row["detail"].split(";")[0].rpartition(": ")[2]) for row in rows}


@pytest.fixture(scope="module")
def registry(new_project):
    series = {
        "lost": [40, None, 30, None, 20, 3],
        "reported": [40, 0, 30, 25, 20, 30],
        "rare": [4, None, 3, 5, 2, 3],
        "outbreaks": [90, None, 2, 50, 1, 70],
    }
    counts = pd.DataFrame(
        {"id": 1, "condition": name, "year": year, "count": count}
        for name, values in series.items()
        for year, count in enumerate(values, 2015)
        if count is not None
    )
    line = {"case_id": 1, "condition": "pox", "onset_date": date(2016, 5, 1), "age": 30}
    # Without an id alike rows are different cases, and an id may come back with another date, age or condition.
    others = [{"case_id": None}] * 2 + [{"onset_date": date(2017, 5, 1)}, {"age": 31}, {"condition": "gout"}]
    tables = {
        "counts": pd.concat([counts, counts.head(1)], ignore_index=True),
        "older": pd.DataFrame([line] * 2),
        "newer": pd.DataFrame([line | change for change in [{}, *others]], dtype=object),
    }
    studies = {"all": {"intervals": ["year"]}, "since": {"intervals": ["year"], "start_date": "2019-01-01"}}
    variables = {"epi_case_list": list(tables), "epi_studies": studies}
    return new_project(variables=variables, tables=tables).build("epi__data_issues", with_tests=False)


def test_a_year_with_no_row_is_named_where_the_other_years_have_many_cases(registry):
    assert found(registry, "empty_year") == {
        ("all", "lost", "the case list has no row for 2016, 2018, unlike the other years")
    }


def test_cases_that_share_their_id_and_all_else_are_counted(registry):
    assert found(registry, "repeated_case") == {
        (None, "pox", "2 rows have the id, condition, date, age and labels of another")
    }


@pytest.fixture(scope="module")
def cohort(new_project):
    last_visit, closed = date(2020, 6, 30), date(2021, 12, 31)
    # Each is the last day observed, and the days from it to the death.
    fates = [(last_visit, 0)] * 8 + [(last_visit, 60)] * 2 + [(last_visit, 61)] * 10 + [(closed, 100)] * 15
    people = pd.DataFrame(
        {"subject_id": number, "start_date": date(2020, 1, 1), "end_date": end, "death_date": end + timedelta(days)}
        for number, (end, days) in enumerate(fates)
    )
    alive = pd.DataFrame(
        {"subject_id": [98, 99], "start_date": date(2020, 1, 1), "end_date": closed, "death_date": None}
    )
    # The second leaves on that day, and so does not stay at risk.
    episodes = pd.DataFrame({"subject_id": [98, 99], "condition": "Deaths", "onset_date": [last_visit, closed]})
    studies = {
        "mortality": {"outcomes": ["death"]},
        "until July": {"outcomes": ["death"], "end_date": "2020-07-31"},
        "other": {"outcomes": ["Deaths"]},
    }
    inputs = {"epi_subjects": "people", "epi_observation_periods": "people", "epi_episodes": "episodes"}
    tables = {"people": pd.concat([people, alive], ignore_index=True), "episodes": episodes}
    variables = inputs | {"epi_as_of_date": "2022-12-31", "epi_studies": studies}
    return new_project(variables=variables, tables=tables).build("epi__data_issues", with_tests=False)


def test_deaths_long_after_the_last_visit_put_mortality_in_doubt(cohort):
    assert found(cohort, "uncounted_deaths") == {
        ("mortality", "death", "12 of 20 deaths come after the last day observed")
    }


def test_death_under_another_name_is_no_illness(cohort):
    assert cohort.row("epi__data_issues", issue="death_as_episode")["detail"].startswith("1 have")
