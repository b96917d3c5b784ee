"""`dbt-epi report`, on tables that a user's own dbt project built."""

import pandas
import pytest
from browser import opened, visit
from command import dbt_epi
from maps.squares import collection, square, written

pytestmark = pytest.mark.only_on("duckdb", "postgres", "snowflake")

VARIABLES = {
    "epi_subjects": {"from": "cohort", "columns": {"order": "arm"}},
    "epi_observation_periods": "cohort",
    "epi_episodes": {"from": "cohort", "condition": "007", "columns": {"onset_date": "ill_on", "end_date": None}},
    "epi_maps": {"order": "arms.geojson"},
    "epi_studies": {
        "trial": {
            "intervals": ["year"],
            "strata": ["order"],
            "compare": {"order": "01"},
            "cumulative_incidence": True,
            "time_unit": "day",
            "rate_per": 1000,
        }
    },
}


def test_a_report_is_drawn_through_the_projects_profile(new_project, tmp_path):
    cohort = pandas.DataFrame(
        {
            "subject_id": ["ann", "ben", "cat", "dan"],
            "arm": ["01", "01", "02", "02"],
            "start_date": "2018-01-01",
            "end_date": "2020-06-30",
            "ill_on": ["2019-01-10", None, "2019-01-25", "2020-02-01"],
        }
    )
    project = new_project(variables=VARIABLES, tables={"cohort": cohort})
    project.store()
    command = ["report", "--project-dir", project.folder, "--out", "trial.html", "--subject-level"]
    assert "Has `dbt build` run" in dbt_epi(*command, cwd=tmp_path, fails=True)

    project.build()
    written(project.folder / "arms.geojson", collection([square(0, 0), square(1, 0)], code=[1, 2]))
    # With no overall interval, the headline is the last complete year: 2 cases in 10 + 365 + 25 + 365 days.
    assert "2.61 per 1,000 person-days" in dbt_epi(*command, cwd=tmp_path)
    with opened(tmp_path / "trial.html") as page:
        visit(page, "trial", "007")
        assert page.locator(".outcome h2").all_inner_texts() == ["007"]
        assert "“02” to that in “01” from 1 January 2019 to 31 December 2019" in page.inner_text("main")
        assert "dan" in page.locator("figure", has_text="Each subject").text_content()
        page.locator(".shown .map-drawing").press("Home")
        assert page.locator(".map-readout :is(b, dd)").all_inner_texts()[::2] == ["01", "1"]
