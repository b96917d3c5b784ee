"""Cases and people that don't belong together: each warning, what comes close to it, and the further mistakes."""

from datetime import date, timedelta
from itertools import product

import pandas as pd
import pytest

DOUBTS = [
    "hidden_total",
    "overlapping_bands",
    "no_population",
    "more_cases_than_people",
    "counts_by_period",
    "unknown_age",
    "uneven_bands",
]
BY_AGE = {"age_groups": [50], "strata": ["county", "age_group"], "standard_population": "esp2013"}
MONDAYS = [date(2020, 11, 30) + timedelta(weeks=week) for week in range(8)]
CASE = {"condition": "flu", "onset_date": date(2020, 6, 2), "county": "Alder", "sex": "F", "age": "30", "count": 1}


def census(counties, sexes, bands=("0-49", "50+"), years=(2020, 2021)):
    return [
        {"year": year, "county": county, "sex": sex, "age_from": band, "population": counties[county] * sexes[sex]}
        for year, county, sex, band in product(years, counties, sexes, bands)
    ]


def project_of(new_project, cases, people, **variables):
    """`cases` is a list of tables, each a list of rows."""
    tables = {f"cases_{number}": rows for number, rows in enumerate(cases)}
    variables = {"epi_case_list": list(tables), "epi_populations": "people"} | variables
    frames = {name: pd.DataFrame(rows, dtype=object) for name, rows in (tables | {"people": people}).items()}
    return new_project(variables=variables, tables=frames)


def doubts(project):
    rows = project.rows("epi__data_issues")
    return sorted(
        (row["issue"], row["input"], row["study"], row["outcome"], row["detail"])
        for row in rows
        if row["issue"] in DOUBTS
    )


def without(row, *names):
    return {name: value for name, value in row.items() if name not in names}


@pytest.fixture(scope="module")
def doubtful(new_project):
    sexes = {"F": 0.51, "M": 0.49, "T": 1.0012}
    people = census({"Alder": 1000, "Rock": 1}, sexes, ["0-49", "50+", "60-69"]) + census(
        {"Birch": 700}, sexes, years=[2020]
    )
    people = [row for row in people if (row["county"], row["year"], row["sex"]) != ("Rock", 2021, "M")]
    cases = [CASE | {"onset_date": monday} for monday in MONDAYS] + [
        CASE | {"onset_date": MONDAYS[0], "county": "Rock", "count": 7},
        CASE | {"onset_date": MONDAYS[0], "age": "unknown", "count": 12},
        CASE | {"onset_date": MONDAYS[1], "age": "0-14"},
        CASE | {"onset_date": MONDAYS[1], "age": "[10,20)"},
        CASE | {"onset_date": MONDAYS[7], "county": "Birch", "count": 5},
        CASE | {"onset_date": MONDAYS[7], "county": "Birch", "count": 5},
        CASE | {"onset_date": MONDAYS[7], "county": "Rock", "sex": "M", "count": 3},
        CASE | {"onset_date": MONDAYS[7], "county": "Abroad", "count": 100},
    ]
    studies = {
        "counties": BY_AGE | {"outcomes": {"flu": {}, "again": {"conditions": ["flu"]}}},
        "crossed": {"strata": [["county", "sex"]]},
        "tiny": {"include": {"county": ["Rock"]}, "end_date": date(2020, 12, 31)},
    }
    return project_of(new_project, [cases], people, epi_studies=studies).build()


@pytest.mark.parametrize(
    ("issue", "expected"),
    [
        ("hidden_total", [("populations", None, None, "the sex T has")]),
        (
            "overlapping_bands",
            [("case_list", None, None, "0-14 and [10,20)"), ("populations", None, None, "50+ and 60-69")],
        ),
        ("no_population", [("case_list", None, None, ": 13; the most, 10, are in 2021, county Birch")]),
        (
            "more_cases_than_people",
            [("studies", "tiny", "flu", "tiny, a year has more cases of flu than people: 7 among 6")],
        ),
        ("counts_by_period", [("case_list", None, None, "covers: week")]),
        (
            "unknown_age",
            [
                (
                    "studies",
                    "counties",
                    None,
                    "counties, standardized or expected figures leave out the events of unknown age: 24",
                )
            ],
        ),
    ],
)
def test_each_doubt_is_a_warning(doubtful, issue, expected):
    found = [row[1:] for row in doubts(doubtful) if row[0] == issue]
    assert [row[:3] for row in found] == [row[:3] for row in expected]
    assert all(words in row[3] for row, (*_, words) in zip(found, expected, strict=True)), found


def test_a_study_says_what_its_denominator_was(doubtful):
    """Alder has 6,003.6 people, Birch 2,801.68 in 2020, and Rock 6.0036, less 1.47 men in 2021."""
    summaries = {row["study"]: row["denominator_summary"] for row in doubtful.rows("epi__studies")}
    assert summaries["counties"] == (
        "The denominator is 6,008 to 8,811 people a year aged 0 to 69, from the populations of 2020 to 2021, "
        "added up over county (3 labels) and sex (3 labels)."
    )
    assert summaries["tiny"] == (
        "The denominator is 6 people a year aged 0 to 69, from the populations of 2020, added up over sex (3 labels)."
    )


def test_what_comes_close_is_no_warning(new_project):
    # X is a half in only one year, three counties have a third each, and the bands differ only between counties.
    alike = {"Alder": 1000, "Birch": 1000}
    people = []
    for year, sexes in [(2020, {"F": 0.5, "M": 0.5, "X": 1}), (2021, {"F": 0.5, "M": 0.5, "X": 1.0021})]:
        people += census(alike, sexes, years=[year]) + census({"Cedar": 1000}, sexes, ["0-49", "50-69"], [year])
    days = [CASE | {"onset_date": day} for day in [*MONDAYS, MONDAYS[0] + timedelta(1)]]
    days[-1]["count"] = 0
    aside = [
        CASE | {"county": "Abroad"},
        CASE | {"county": None},
        CASE | {"condition": "mumps", "age": "unknown"},
        CASE | {"age": "0-14"},
        CASE | {"age": "10-19", "sex": "M"},
        CASE | {"age": "10-19", "condition": "mumps"},
        CASE | {"age": "10-19", "onset_date": date(2020, 6, 3)},
        CASE | {"condition": "everyone", "county": "Cedar", "count": 4000},
    ]
    cases = [
        days + aside,
        [CASE | {"onset_date": monday} for monday in MONDAYS[:7]],
        [
            without(CASE, "count") | {"onset_date": monday, "age": age}
            for monday in MONDAYS
            for age in ["0-14", "10-19"]
        ],
        [without(CASE, "onset_date") | {"year": year} for year in [2015, 2017, 2020]],
        [without(CASE, "onset_date") | {"year": year} for year in [2018, 2019, 2020]],
    ]
    studies = {
        "counties": BY_AGE | {"outcomes": ["flu"]},
        "crude": {"age_groups": [50], "strata": ["age_group"]},
        "full": {"include": {"county": ["Cedar"]}},
    }
    assert doubts(project_of(new_project, cases, people, epi_studies=studies).build()) == []


@pytest.mark.parametrize(
    ("rows", "covers"),
    [
        ([{"onset_date": date(2020, month, 1)} for month in range(1, 9)], "month"),
        ([{"year": year} for year in [2010, 2015, 2020]], "5 years"),
    ],
)
def test_counts_by_month_and_by_several_years(new_project, rows, covers):
    cases = [{"condition": "flu", "count": 2} | row for row in rows]
    project = project_of(new_project, [cases], [{"year": 2020, "population": 100}]).build(
        "epi__data_issues", with_tests=False
    )
    assert f"set covers: {covers}" in project.row("epi__data_issues", issue="counts_by_period")["detail"]


def test_a_place_whose_wider_band_a_study_cuts(new_project):
    people = census({"Alder": 100}, {"F": 1}, ["0-44", "45-64", "65+"]) + census(
        {"Birch": 90}, {"F": 1}, ["0-64", "65+"]
    )
    studies = {
        "groups": {"age_groups": [45], "strata": ["age_group"]},
        "young": {"max_age": 44},
        "alder": {"max_age": 44, "include": {"county": ["Alder"]}},
        "old": {"min_age": 65},
    }
    project = project_of(new_project, [[CASE]], people, epi_studies=studies).build("epi__data_issues", with_tests=False)
    rows = project.rows("epi__data_issues", issue="uneven_bands")
    assert sorted(row["study"] for row in rows if "the band 0-64 " in row["detail"]) == ["groups", "young"]


def test_the_denominator_names_no_measure_and_says_that_a_bare_last_age_is_open(new_project):
    people = census({101: 100, 102: 200}, {"F": 1}, [0, 1, 2], [2020])
    people = [row | {"deaths": number, "area": row["county"] + 0.5} for number, row in enumerate(people)]
    cases = [{"condition": "flu", "year": 2020, "count": 901}]
    project = project_of(new_project, [cases], people).build("epi__studies", with_tests=False)
    assert project.row("epi__studies")["denominator_summary"] == (
        "The denominator is 900 people a year aged 0 to 2 (taken as 2 and over), from the populations of 2020, "
        "added up over county (2 labels)."
    )
    assert (
        "is the case list the wrong table" in project.row("epi__data_issues", issue="more_cases_than_people")["detail"]
    )


def test_a_cohorts_events_of_unknown_age_and_its_denominator(new_project):
    people = pd.DataFrame({"subject_id": [1, 2, 3], "birth_date": [date(1980, 1, 1), None, None]})
    people = people.assign(start_date=date(2020, 1, 1), end_date=date(2020, 12, 31))
    onsets = [(1, 3, "flu"), (2, 3, "flu"), (2, 6, "flu"), (3, 4, "flu"), (1, 5, "gout")]
    episodes = pd.DataFrame(
        [{"subject_id": who, "onset_date": date(2020, month, 1), "condition": of} for who, month, of in onsets]
    )
    by_age = {"age_groups": [50], "strata": ["age_group"], "duration_days": 5, "washout_days": 0, "outcomes": ["flu"]}
    studies = {
        "all_events": by_age | {"standard_population": "segi"},
        "first_events": by_age | {"expected_from": "all_events", "repeat_events": False},
        "known_ages": by_age | {"standard_population": "segi", "outcomes": ["gout"]},
        "crude": by_age,
        "adults": {"time_scale": "follow_up", "min_age": 18, "max_age": 64},
    }
    inputs = {"epi_subjects": "people", "epi_observation_periods": "people", "epi_episodes": "episodes"}
    project = new_project(variables=inputs | {"epi_studies": studies}, tables={"people": people, "episodes": episodes})

    def summary(study):
        return project.row("epi__studies", study=study)["denominator_summary"].removeprefix("The denominator is ")

    project.build("epi__studies", with_tests=False)
    assert [(*row[2:4], row[4][-3:]) for row in doubts(project)] == [
        ("all_events", "flu", ": 3"),
        ("first_events", "flu", ": 2"),
    ]
    in_2020 = "observed between 2020-01-01 and 2020-12-31"
    assert summary("crude") == f"3 subjects of all ages, {in_2020}."
    assert summary("adults") == f"1 subject aged 18 to 64, {in_2020}, followed for up to 366 days."
    assert f"study crude (see epi__studies): The denominator is {summary('crude')}" in project.last_run.log

    project.set_variables(inputs | {"epi_studies": studies, "epi_min_cell_count": 5})
    project.build("epi__studies", with_tests=False)
    assert summary("adults") == f"fewer than 5 subjects aged 18 to 64, {in_2020}, followed from their entry."


def test_ages_by_code_and_a_case_list_with_none(new_project):
    coded = [CASE | {"age": age} for age in ["1", "2", "3", "3", "9"]]
    ageless = [without(CASE, "age") | {"count": 10}]
    labels = {"1": "0-49", "2": "0-49", "3": "50+", "9": "unknown"}
    project = project_of(
        new_project,
        [coded, ageless],
        census({"Alder": 100}, {"F": 1}, ["1", "2", "3"], [2020]),
        epi_labels={"age": labels, "age_from": labels},
        epi_studies={"main": {"min_age": 0, "intervals": ["year"], "age_groups": [50], "strata": ["age_group"]}},
    ).build()
    found = {row["age_group"]: (row["events"], row["person_time"]) for row in project.rows("epi__incidence_rate")}
    assert found == {"(all)": (14, 300), "0-49": (2, 200), "50+": (2, 100), "unknown": (10, 0)}


def test_further_mistakes_say_what_to_set(new_project):
    cases = [
        CASE | {"condition": "banded", "onset_date": "2020-06-02", "age": "[45,55)"},
        CASE | {"condition": "banded", "onset_date": "2020-06-02", "age": "85+", "sex": "M"},
        CASE | {"condition": "weekly", "onset_date": "2020-W53"},
        CASE | {"condition": "monthly", "onset_date": "202009"},
    ]
    banded, weekly, monthly = ({"outcomes": [name]} for name in ["banded", "weekly", "monthly"])
    wrong = {
        "a": (banded | {"min_age": 50}, "min_age is 50, but 50 cuts the band 45-54 ([45,55)) of the case list"),
        "b": (banded | {"age_groups": [90]}, "age_groups is [90], but 90 cuts the band 85+ of the case list"),
        "c": (monthly | BY_AGE, "min_age is empty, but must be 40 or more"),
        "d": (weekly, "whole_weeks is False, but must be true"),
        "e": (weekly | {"intervals": ["week"], "week_start": "sunday"}, "week_start is 'sunday', but must be monday"),
        "f": (monthly | {"whole_weeks": True, "intervals": ["month"]}, "whole_weeks is True, but must be false"),
        "g": (monthly | {"end_date": date(2020, 9, 29)}, "end_date is '2020-09-29', but must be the last of a month"),
    }
    right = {
        "women": banded | {"age_groups": [90], "include": {"sex": ["F"]}},
        "later": banded | {"min_age": 50, "start_date": date(2020, 7, 1)},
        "from_forty": monthly | BY_AGE | {"min_age": 40},
    }
    studies = {name: study for name, (study, _) in wrong.items()} | right
    people = census({"Alder": 100}, {"F": 1, "M": 1}, ["40", "50", "90"])
    errors = project_of(new_project, [cases], people, epi_studies=studies).run().errors
    assert [name for name, (_, words) in wrong.items() if f"study '{name}', {words}" not in errors] == [], errors
    assert [name for name in right if f"'{name}'" in errors] == []


def test_bad_rows_come_before_the_mistake_that_they_cause(new_project):
    bands = {"0-64": 900, "65+": 100, "65-69": 40, "Y65-74": 70}
    people = [{"year": 2020, "age_from": band, "population": size} for band, size in bands.items()]
    people[0]["age_from"] = "0"
    cases = [
        {"condition": "flu", "onset_date": None, "year": 2020, "month": None, "week": None, "age": 3, "unit": None}
        | row
        for row in [
            {"onset_date": "2021-W53"},
            {"onset_date": "2020-13"},
            {"month": 13},
            {"year": 2021, "week": 53},
            {"unit": "hours"},
            {},
        ]
    ]
    variables = {
        "epi_case_list": {"from": "cases_0", "columns": {"month": "month", "week": "week", "age_unit": "unit"}},
        "epi_populations": "people",
        "epi_studies": {"main": {"max_age": 64}},
    }
    project = project_of(new_project, [cases], people, **variables)
    errors = project.run().errors
    assert "1 duplicate_population in populations, 2 invalid_date in case_list, 3 invalid_number in case_list" in errors
    assert "cuts the band" not in errors
    assert (
        "age_from 65+ and 65-69 and Y65-74" in project.row("epi__data_issues", issue="duplicate_population")["detail"]
    )

    project.set_variables(variables | {"epi_on_bad_rows": "warn"})
    errors = project.run().errors
    assert errors.index("1 duplicate_population") < errors.index("64 cuts the band 0+")


def test_mistaken_keys(new_project):
    by_age = {"age_groups": [50], "strata": ["age_group"], "intervals": ["week", "year"]}
    studies = {
        "april": by_age | {"year_start_month": 4},
        "july": by_age | {"year_start_month": 7, "week_start": "sunday", "expected_from": "april"},
    }
    project = project_of(new_project, [[CASE]], census({"Alder": 100}, {"F": 1}), epi_studies=studies)
    errors = project.run().errors
    assert "must have the same year_start_month, 7, not 4" in errors
    assert "must have the same week_start, sunday, not monday" in errors

    project.set_variables({"epi_case_list": "cases_0", "epi_populations": {"from": "people", "covers": "week"}})
    assert "epi_populations, covers is 'week', but must be a number of years" in project.run().errors
