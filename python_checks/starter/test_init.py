import re
from datetime import date

import pandas
import pyreadstat
import pytest
from one_table import write_sheets
from reading import read_folder
from starting import start
from table_shapes import BY_AGE, ONE_POPULATION, STARTS, deaths, people, table

from dbt_epi.config.questions import stop_on_open_questions
from dbt_epi.errors import UserError

pytestmark = pytest.mark.only_on("duckdb")


def test_a_line_list_becomes_a_cohort(tmp_path):
    text = (
        "Patient ID;DOB;Gender;Entered;Last seen;Stroke: date;Died\n1;31.01.1950;f;01.01.2010;31.12.2015;03.04.2012;\n"
    )
    variables, said = start(tmp_path, {"Line list.csv": text})
    assert not said
    assert variables["epi_cohort"] == {
        "from": "Line list",
        "id": "Patient ID",
        "entry": "Entered",
        "exit": "Last seen",
        "birth": "DOB",
        "death": "Died",
        "events": {"stroke_date": "Stroke: date"},
    }
    assert variables["epi_studies"]["main"]["strata"] == ["Gender", "age_group", ["age_group", "Gender"]]
    assert set(variables["epi_studies"]["main"]["outcomes"]) == {"stroke_date", "death"}
    assert read_folder(tmp_path).rows("line_list", "stroke_date") == [("2012-04-03",)]


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (
            "id,bornon,start,end,died\n1,1950-01-02,2010-01-01,2012-01-01,1\n2,1951-01-02,2010-01-01,2013-01-01,0\n",
            {"exit": "end", "death": {"where": {"died": [1]}}, "events": None},
        ),
        (
            "dob,doe,dox,event\n1910.25,1950.5,1960.125,True\n1915.5,1951.25,1970.75,False\n",
            {
                "times": "decimal_years",
                "birth": "dob",
                "entry": "doe",
                "events": {"event": {"where": {"event": ["True"]}}},
            },
        ),
        (
            "seen1,seen2,status\n2010-01-01,2012-01-01,Alive\n2010-01-01,2011-01-01,Died of cancer\n"
            "2010-01-01,2011-05-01,Emigrated\n",
            {"entry": "seen1", "exit": "seen2", "death": {"where": {"status": ["Died of cancer"]}}, "events": None},
        ),
        (
            "entry,exit,stroke,stroke_date\n2010-01-01,2012-01-01,0,2012-01-01\n2010-01-01,2013-01-01,1,2011-01-01\n",
            {"events": {"stroke": {"at": "stroke_date", "where": {"stroke": [1]}}}},
        ),
        (
            "os_months,alive,smoking_status\n12.5,yes,1\n30,no,0\n",
            {"times": "months", "exit": "os_months", "death": {"where": {"alive": ["no"]}}, "events": None},
        ),
        (
            "age_in,age_out,event\n50.5,61.25,1\n40,44.5,0\n",
            {"times": "years", "entry": "age_in", "exit": "age_out", "age": None},
        ),
    ],
    ids=["a flag is no date", "decimal years", "by values", "a date with its flag", "a unit in the name", "ages"],
)
def test_values_show_what_a_column_is(tmp_path, text, meant):
    variables, said = start(tmp_path, {"people.csv": text})
    assert not said
    assert {key: variables["epi_cohort"].get(key) for key in meant} == meant


def test_the_labels_of_a_stata_file_explain_its_codes(tmp_path):
    pyreadstat.write_dta(
        pandas.DataFrame({"time": [3, 14], "status": [1, 2]}),
        tmp_path / "trial.dta",
        column_labels={"time": "Weeks on study"},
        variable_value_labels={"status": {1: "Dead", 2: "Censored"}},
    )
    assert start(tmp_path, {})[0]["epi_cohort"] == {
        "from": "trial",
        "times": "weeks",
        "exit": "time",
        "death": {"where": {"status": ["Dead"]}},
    }


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("time,event\n12,1\n30,0\n", r"times: FILL_IN .* goes up to 30\? Likely: years \| months"),
        ("days,status\n12,1\n30,2\n", r"status: \[FILL_IN\].* Likely: 2 \| 1"),
        ("days,censored\n12,1\n30,0\n", r"censored: \[FILL_IN\]"),
        ("days,gout\n12,1\n30,0\n", r"where: FILL_IN.* Likely: \{gout: \[1\]\}"),
        ("id,days,event\n1,12,1\n1,30,0\n", r"id: FILL_IN .* Likely: null \| id"),
        ("id,start,t1,died\n1,2010-01-01,2011-01-01,\n2,2010-01-01,,2012-01-01\n", r"end_date: FILL_IN .* t1 \| null"),
        ("id,start,died\n1,2010-01-01,\n2,2010-01-01,2012-01-01\n", r"end_date: FILL_IN .* Likely: null"),
    ],
)
def test_what_it_cannot_tell_is_a_question_that_stops_the_run(tmp_path, text, question):
    said = start(tmp_path, {"people.csv": text})[1]
    with pytest.raises(UserError, match=f"(?s)1 open question.*{question}") as caught:
        read_folder(tmp_path)
    assert str(caught.value) == said


def test_a_comment_is_no_question():
    stop_on_open_questions("# FILL_IN\ntimes: days   # was FILL_IN\n", "epi.yml")
    with pytest.raises(UserError, match="line 1"):
        stop_on_open_questions('where: {"Ward #": [FILL_IN]}', "epi.yml")


def test_tables_are_told_apart_and_a_broken_one_is_passed_over(tmp_path):
    files = {
        "people.csv": "id,born,died\n1,1950-01-01,0\n",
        "enrolment.csv": "id,start,end\n1,2010-01-01,\n",
        "diagnoses.csv": "id,diagnosis,onset,cleared\n1,flu,2011-01-01,2011-01-09\n",
        "falls.csv": "id,when\n1,2011-01-01\n",
        "prescriptions.csv": "id,drug,start,stop\n1,statin,2011-01-01,2012-01-01\n",
        "old.xlsx": "not a workbook",
    }
    variables, said = start(tmp_path, files)
    assert variables["epi_subjects"] == {"from": "people", "columns": {"subject_id": "id", "birth_date": "born"}}
    assert variables["epi_observation_periods"]["columns"] == {
        "subject_id": "id",
        "start_date": "start",
        "end_date": "end",
    }
    assert [(each["from"], each.get("condition")) for each in variables["epi_episodes"]] == [
        ("diagnoses", None),
        ("falls", "falls"),
    ]
    assert variables["epi_exposures"]["columns"]["end_date"] == "stop"
    assert "old.xlsx" in said
    assert "Likely: cleared | null" in said


def test_a_cohort_with_its_episodes_in_another_file(tmp_path):
    files = {
        "people.csv": "id,entry,exit,dead\n1,2010-01-01,2015-01-01,1\n2,2010-01-01,2016-01-01,0\n",
        "diagnoses.csv": "id,diagnosis,date\n1,flu,2011-01-01\n",
    }
    variables, said = start(tmp_path, files)
    assert not said
    assert variables["epi_cohort"]["death"] == {"where": {"dead": [1]}}
    assert variables["epi_episodes"]["columns"] == {"subject_id": "id", "condition": "diagnosis", "onset_date": "date"}


CASES = "Case no,Diagnosed,Age,Gender,District,Site\n1,2019-03-14,52,F,East,lung\n2,2020-07-25,71,M,West,skin\n"
BANDS = ["0-39", "40-64", "65+"]


def test_a_case_list_and_a_wide_census(tmp_path):
    rows = [
        [region, sex, age, 1301, 1412, 1523] for region in ("East", "West") for sex in ("Men", "Women") for age in BANDS
    ]
    write_sheets(
        tmp_path / "table 2.xlsx", {"S": [["Residents"], [], ["Region", "Sex", "Age", 2018, 2019, 2020], *rows]}
    )
    variables, said = start(tmp_path, {"tumours.csv": CASES})
    assert not said
    columns = {"onset_date": "Diagnosed", "age": "Age", "sex": "Gender", "Region": "District"}
    assert variables["epi_case_list"] == [{"from": "tumours", "condition": "tumours", "columns": columns}]
    assert variables["epi_populations"] == [{"from": "table 2"}]
    assert variables["epi_labels"] == {"sex": {"F": "Female", "M": "Male", "Men": "Male", "Women": "Female"}}
    study = variables["epi_studies"]["main"]
    assert (study["age_groups"], study["standard_population"], study["trend"]) == ([40, 65], "esp2013", True)
    assert study["strata"] == ["sex", "Region", "age_group", ["age_group", "sex"], ["age_group", "Region"]]


def test_counts_and_a_long_census_with_totals(tmp_path):
    census = "".join(
        f"2019,{sex},{age},500\n" for sex in ("F", "M", "Total") for age in ("0-19", "20-39", "40-64", "65+")
    )
    files = {"deaths.csv": "yr,sex,age,n\n2019,F,0-39,7\n2019,M,65+,4\n", "census.csv": "Year,Sex,Age,Pop\n" + census}
    variables, _ = start(tmp_path, files)
    assert variables["epi_case_list"][0]["columns"] == {"year": "yr", "age": "age", "count": "n", "sex": "sex"}
    [populations] = variables["epi_populations"]
    assert populations["columns"] == {"year": "Year", "age_from": "Age", "sex": "Sex", "population": "Pop"}
    assert populations["where"] == {"Sex": ["F", "M"]}
    assert variables["epi_studies"]["main"]["age_groups"] == [40, 65]


def test_a_sheet_per_sex_is_stacked_without_the_total(tmp_path):
    rows = [["Population"], ["Age", date(2019, 7, 1), date(2020, 7, 1)], *[[age, 2500, 2600] for age in BANDS]]
    write_sheets(tmp_path / "pop.xlsx", dict.fromkeys(["Persons", "Males", "Females"], rows))
    variables, said = start(tmp_path, {"tumours.csv": CASES})
    assert variables["epi_populations"] == [{"from": "pop/Males"}, {"from": "pop/Females"}]
    assert "sheet Persons, as it would count people twice" in said


def test_a_case_list_with_no_populations_gives_counts_alone(tmp_path):
    written = start(tmp_path, {"tumours.csv": CASES})[0]
    assert "epi_populations" not in written
    assert "FILL_IN" not in str(written)
    assert [each["from"] for each in written["epi_case_list"]] == ["tumours"]


def by_age(ages, amount, name):
    return table(f"year,age,{name}", [(2022, age, amount(age)) for age in ages])


def census_of(ages):
    return {"cases.csv": by_age(ages, deaths, "cases"), "population.csv": by_age(ages, people, "population")}


@pytest.mark.parametrize(
    ("files", "question"),
    [
        (census_of(range(1, 19)), r'age_from: FILL_IN .* 1 to 18. .* Likely: \{1: "0-4", .* 18: "85\+"\}'),
        (census_of(range(1, 20)), r'age: FILL_IN .* 19: "90\+"\} \| \{1: "0", 2: "1-4"'),
        (census_of([*STARTS, 99]), r"(?s)age: FILL_IN .*lone 99.*99: FILL_IN .* Likely: unknown"),
        (
            {"t.csv": "year,cases,population\n1990,5,900\n2000,7,950\n2010,6,980\n"},
            r"covers: FILL_IN .* Likely: 10 years \| 1 years",
        ),
        (
            {
                "cases.csv": "year,cases\n2030,9\n",
                "population.csv": "year,variant,population\n2030,Low,900\n2030,High,990\n",
            },
            r"variant: FILL_IN .* Likely: \[Low\] \| \[High\]",
        ),
        (
            {"t.csv": "year,county,deaths,population\n2020,A,7,900\n2020,B,,800\n2020,C,3,750\n"},
            r"count: FILL_IN .* deaths is empty on 1 row",
        ),
        (
            {"t.csv": "year,age,cases,population\n2020,young,7,900\n2020,70+,9,800\n"},
            r"young: FILL_IN .* Which band",
        ),
        (
            {"t.csv": "year,deaths,deaths_young,pop,pop_young\n2020,70,9,9000,1000\n2021,75,8,9100,990\n"},
            r"count: FILL_IN .* Likely: deaths \| deaths_young",
        ),
        (
            {"t.csv": "period,sex,cases,n\n1990-94,F,3,9000\n1990-94,M,19,7000\n1995-99,F,5,9100\n1995-99,M,21,7200\n"},
            r'FILL_IN: "n" .* Likely: person_years \| population',
        ),
    ],
    ids=[
        "18 bands",
        "19 bands",
        "a lone 99",
        "years apart",
        "variants",
        "an empty count",
        "a band in words",
        "counts among other people",
        "people or person-years",
    ],
)
def test_what_a_census_leaves_in_doubt_is_a_question(tmp_path, files, question):
    variables, said = start(tmp_path, files)
    assert re.search(question, said)
    assert "min_age" not in variables["epi_studies"]["main"]


def test_children_s_ages_are_no_bands(tmp_path):
    cases = table("onset,age", [("2022-03-01", age) for age in (1, 4, 4, 11, 18)])
    variables, said = start(tmp_path, {"cases.csv": cases, "population.csv": by_age(range(19), people, "population")})
    assert not said
    assert variables["epi_stop_on"] == [
        "hidden_total",
        "overlapping_bands",
        "no_population",
        "more_cases_than_people",
        "counts_by_period",
        "unknown_age",
    ]


def test_unknown_ages_only_warn(tmp_path):
    variables, _ = start(tmp_path, {"cases.csv": "onset,age\n2022-03-01,3\n2022-04-01,999\n", "pop.csv": BY_AGE})
    assert "unknown_age" not in variables["epi_stop_on"]


def test_counts_on_the_first_of_each_month_cover_it(tmp_path):
    counts = table("date,cases", [(f"01/{month:02}/2020", month + 3) for month in range(1, 13)])
    variables, _ = start(tmp_path, {"flu.csv": counts, "pop.csv": ONE_POPULATION})
    assert variables["epi_case_list"][0]["covers"] == "month"
    assert variables["epi_studies"]["main"]["intervals"] == ["month", "year", "overall"]


def test_people_with_three_decimals_may_be_thousands(tmp_path):
    census = "year,sex,population\n2020,F,0.912\n2020,M,10.877\n"
    assert "--population-unit 1000" in start(tmp_path, {"flu.csv": "year,cases\n2020,4\n", "pop.csv": census})[1]


def test_counts_and_person_years_are_no_cohort_whatever_their_names(tmp_path):
    rows = [(age, smokes, 9000 - 99 * age + smokes, age // 9 + 7 * smokes) for smokes in (0, 1) for age in (40, 50, 60)]
    variables, _ = start(tmp_path, {"doctors.csv": table("age,smoke,n,y", rows)})
    assert variables["epi_case_list"][0]["columns"]["count"] == "y"
    assert variables["epi_populations"][0]["columns"]["population"] == "n"


def yearly(title, size, years=(2020, 2021)):
    return table(f"sex,A,P,{title}", [(sex, 30, year, size + year % 7 + len(sex)) for year in years for sex in SEXES])


SEXES = ["male", "female"]
OF_BOTH = "A,P,D,Y\n30,2020,7,40100.5\n31,2020,9,39000.5\n30,2021,12,40200.5\n31,2021,6,39100.5\n"
LINE_LIST = "onset,sex\n2020-03-01,male\n2021-04-01,female\n"


@pytest.mark.parametrize(
    ("others", "cases", "people"),
    [({"testis.csv": OF_BOTH}, "testis", "testis"), ({"flu.csv": LINE_LIST}, "flu", "dk")],
    ids=["beside a table of both", "beside a list of cases"],
)
def test_steady_counts_with_no_name_are_people(tmp_path, others, cases, people):
    variables, said = start(tmp_path, {"dk.csv": yearly("N", 80_000), **others})
    assert "dk.csv is taken for populations" in said
    assert [each["from"] for each in variables["epi_case_list"] + variables["epi_populations"]] == [cases, people]


@pytest.mark.parametrize(
    ("files", "is_asked"),
    [
        ({"dk.csv": yearly("N", 80_000)}, True),
        ({"dk.csv": yearly("N", 80_000), "pop.csv": yearly("population", 81_000)}, True),
        ({"dk.csv": yearly("N", 80_000), "pop.csv": yearly("population", 8_000_000)}, False),
        ({"dk.csv": yearly("deaths", 80_000)}, False),
        ({"dk.csv": yearly("N", 80)}, False),
        ({"dk.csv": "year,n\n2019,80000\n2020,31000\n2021,56000\n"}, False),
    ],
    ids=["alone", "as many as the people", "far fewer", "named", "few", "unsteady"],
)
def test_the_only_counts_are_a_question_if_they_may_be_people(tmp_path, files, is_asked):
    variables, said = start(tmp_path, files)
    assert variables["epi_case_list"][0]["from"] == "dk"
    assert ("count cases?" in said) == is_asked


def test_bands_and_periods_that_end_in_a_dash_run_up_to_the_next(tmp_path):
    rows = [(f"{year}-", age, 9 + n, 3000 - n) for year in (1935, 1940) for n, age in enumerate(["50-", "55-", "60+"])]
    variables, _ = start(tmp_path, {"t.csv": table("period,age,deaths,pyrs", rows)})
    assert variables["epi_labels"]["age"] == {"50-": "50-54", "55-": "55-59"}
    assert [(each["constants"], each["covers"]) for each in variables["epi_populations"]] == [
        ({"year": 1935}, "5 years"),
        ({"year": 1940}, "5 years"),
    ]


def test_a_where_spells_bands_as_the_package_reads_them(tmp_path):
    census = "year,age,population\n2022,Less than 5 years,100\n2022,5 years or over,900\n2022,Total,1000\n"
    variables, _ = start(tmp_path, {"flu.csv": "year,cases\n2022,4\n", "pop.csv": census})
    assert variables["epi_populations"][0]["where"] == {"age": ["0-4", "5+"]}


def test_dates_may_be_mixed_with_months_and_years(tmp_path):
    cases = "dateOfDiagnosis,sex\n20200901,1\n202009,2\n2020,1\n20200426,2\n"
    variables, _ = start(tmp_path, {"tumours.csv": cases, "pop.csv": ONE_POPULATION})
    assert variables["epi_case_list"][0]["columns"] == {"onset_date": "dateOfDiagnosis"}


def test_people_whose_rows_may_have_been_left_out_are_mentioned(tmp_path):
    text = "year,county,deaths,population\n2020,A,1,900\n2020,B,2,800\n2021,A,3,910\n"
    assert "no row for 1 of 4 combinations of year, county" in start(tmp_path, {"t.csv": text})[1]


def test_the_event_is_the_flag_of_all_who_left_before_the_end(tmp_path):
    rows = [(min(week, 52), int(week < 52), week % 2) for week in range(30, 70)]
    cohort = start(tmp_path, {"people.csv": table("week,arrest,aid", rows)})[0]["epi_cohort"]
    assert (cohort["times"], cohort["events"]) == ("weeks", {"arrest": {"where": {"arrest": [1]}}})


def test_a_condition_that_was_not_counted_in_some_years_has_no_overall_rate(tmp_path):
    text = "year,disease,cases,population\n2020,flu,50,9000\n2021,flu,60,9100\n2021,mumps,40,9100\n"
    variables, said = start(tmp_path, {"t.csv": text})
    assert "mumps has no row for 2020" in said
    assert variables["epi_studies"]["main"]["intervals"] == ["year"]


def test_each_person_s_own_years_are_a_cohort(tmp_path):
    variables, _ = start(tmp_path, {"people.csv": "id,age,pyrs,event\n1,50,3.5,1\n2,61,10.25,0\n3,47,8,0\n"})
    assert variables["epi_cohort"]["times"] == "years"


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (
            "record_id,redcap_event_name,dob,enrol_date,visit_date,end_date,died\n1,a,1950-01-01,2019-01-05,,,\n"
            "1,b,,,2019-04-01,,\n1,c,,,2019-07-01,2019-09-09,1\n2,a,1951-01-01,2019-02-05,,,\n2,c,,,,2019-10-21,0\n",
            {"merge_rows": True, "entry": "enrol_date", "exit": "end_date", "birth": "dob", "events": None},
        ),
        (
            "id,futime,status,day,bili\n1,4000,1,0,1.4\n1,4000,1,192,2.1\n2,5169,0,0,1.1\n2,5169,0,182,0.8\n",
            {"merge_rows": True, "id": "id", "exit": "futime"},
        ),
        (
            "id,entry,exit,died\n1,2019-01-05,2019-09-09,0\n1,2019-01-05,2019-09-09,1\n2,2019-01-07,2019-12-01,0\n",
            {"merge_rows": None, "death": {"where": {"died": [1]}}},
        ),
    ],
    ids=["each on its own row", "on every row", "a status that changes"],
)
def test_a_row_per_visit(tmp_path, text, meant):
    variables, said = start(tmp_path, {"export.csv": text})
    assert not said
    assert {key: variables["epi_cohort"].get(key) for key in meant} == meant


def test_start_and_stop_rows_tell_the_event_from_what_changes(tmp_path):
    rows = [(1, 0, 1328, 1, 0)]
    rows += [row for n in (2, 3, 4) for row in [(n, 0, 500 * n, 0, 0), (n, 500 * n, 900 * n, n % 2, 1)]]
    variables, said = start(tmp_path, {"spells.csv": table("id,tstart,tstop,liver,diabetes", rows)})
    assert not said
    assert variables["epi_cohort"]["events"] == {"liver": {"where": {"liver": [1]}}}
    assert variables["epi_studies"]["main"]["strata"] == ["diabetes"]


def test_coded_episodes_get_definitions(tmp_path):
    files = {
        "people.csv": "id,entry,exit,dead\n1,2010-01-01,2015-01-01,1\n2,2010-01-01,2016-01-01,0\n",
        "diagnoses.csv": "id,icd10,date\n1,I63.9,2011-01-01\n2,i639,2012-01-01\n",
    }
    assert start(tmp_path, files)[0]["epi_definitions"] == {"I63": {"codes": ["I63*"], "coding": "icd10"}}


def test_it_never_overwrites(tmp_path):
    with pytest.raises(UserError, match="already exists"):
        start(tmp_path, {"epi.yml": "# mine", "subjects.csv": "subject_id\n1\n"})
    assert (tmp_path / "epi.yml").read_text() == "# mine"
