"""Deaths in a table of their own, or with a status beside their date. Episodes in several files."""

import pandas
import pytest
from starting import start

import dbt_epi

pytestmark = [pytest.mark.only_on("duckdb"), pytest.mark.filterwarnings("ignore")]

PATIENTS = "id,dob,site,enrolled,end_date\n" + "".join(
    f"{n},1950-01-01,{site},2018-01-01,2022-12-31\n" for n, site in enumerate(["Leeds", "York", "Hull"], 1)
)
STROKES = "id,stroke_date\n2,2020-01-20\n"
DEATHS = "id,death_date\n1,2020-01-10\n"
COHORT = "id,enrolled,last_seen,{},death_date\n1,2020-01-01,2020-03-01,{},2020-03-01\n2,2020-01-01,2020-04-01,{},\n"
COHORT += "3,2020-01-01,2020-05-01,{},{}\n"


def test_the_dead_are_not_at_risk_and_yearly_files_are_one_condition(tmp_path):
    files = {"strokes_2020.csv": STROKES, "strokes_2021.csv": "id,stroke_date\n3,2021-01-05\n"}
    start(tmp_path, {"patients.csv": PATIENTS, "deaths.csv": DEATHS, **files})
    rates = pandas.DataFrame(dbt_epi.run(tmp_path).incidence_rate)
    [row] = rates.query("interval_unit == 'overall' == stratified_by").itertuples()
    # From 2020, where the files start: to the death, to a stroke, and through the leap year to the other.
    assert (row.outcome, row.events, row.person_days) == ("strokes", 2, 10 + 20 + 366 + 5)


def test_a_table_of_deaths_is_known_by_its_name_or_its_date(tmp_path):
    files = {
        "mortality.csv": "id,date,cause\n1,2020-01-10,I63\n",
        "ons.csv": "id,dod,registered,icd10\n1,2020-01-10,2020-01-15,I63.9\n",
        "deaths.csv": "id,dob,sex,date_of_death\n1,1950-01-01,F,2020-01-10\n",
        "linkage.csv": "id,death_date\n1,2020-01-10\n2,\n",
        "strokes.csv": STROKES,
    }
    written, said = start(tmp_path, {"patients.csv": PATIENTS, **files})
    assert not said
    assert {each["from"]: each["columns"]["death_date"] for each in written["epi_deaths"]} == {
        "mortality": "date",
        "ons": "dod",
        "deaths": "date_of_death",
        "linkage": "death_date",
    }
    assert (written["epi_cohort"]["from"], written["epi_episodes"]["from"]) == ("patients", "strokes")


def test_death_is_the_outcome_where_there_is_no_other(tmp_path):
    written, said = start(tmp_path, {"patients.csv": PATIENTS, "deaths.csv": DEATHS})
    assert (said, written["epi_studies"]["main"]["outcomes"]) == ("", ["death"])


def test_the_dead_with_no_date_among_linked_subjects_are_listed_for_the_run_to_warn_of(tmp_path):
    people = "id,dob,died,death_date\n1,1950-01-01,1,2020-01-10\n2,1950-01-01,1,\n3,1950-01-01,0,\n"
    files = {"people.csv": people, "enrolment.csv": "id,start,end\n1,2018-01-01,2022-01-01\n", "strokes.csv": STROKES}
    assert start(tmp_path, files)[0]["epi_deaths"]["where"] == {"died": [1]}


def test_files_of_episodes_for_only_some_sites_are_a_question(tmp_path):
    files = {"patients.csv": PATIENTS, "strokes_york.csv": STROKES, "strokes_leeds.csv": STROKES.replace("2,", "1,")}
    written, said = start(tmp_path, files)
    assert [each["condition"] for each in written["epi_episodes"]] == ["strokes", "strokes"]
    assert "named for Hull. In which were they collected? Likely: [Leeds, York] |" in said


def test_episodes_that_were_ruled_out_are_left_out(tmp_path):
    strokes = "id,stroke_date,review\n2,2020-01-20,Verified\n3,2020-02-20,Ruled out\n"
    written, _ = start(tmp_path, {"patients.csv": PATIENTS, "strokes.csv": strokes})
    assert written["epi_episodes"]["where"] == {"review": ["Verified"]}


@pytest.mark.parametrize(
    ("cells", "death"),
    [
        (("died", 1, 1, 0, ""), {"at": "death_date", "where": {"died": [1]}}),
        (("status", "Dead", "Dead", "Alive", ""), {"at": "death_date", "where": {"status": ["Dead"]}}),
        (("vital_status", 2, 2, 1, ""), {"at": "death_date", "where": {"vital_status": [2]}}),
        (("died", 1, 0, 0, "2020-05-01"), "death_date"),
        (("died", 1, 1, 0, "2020-05-01"), "FILL_IN"),
    ],
    ids=["a flag", "words", "codes", "a date with no flag", "each has some that the other lacks"],
)
def test_a_date_of_death_goes_with_its_status(tmp_path, cells, death):
    cohort = start(tmp_path, {"cohort.csv": COHORT.format(*cells)})[0]["epi_cohort"]
    assert (cohort["death"], cohort.get("events")) == (death, None)
