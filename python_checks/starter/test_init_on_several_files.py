"""Cases that come in parts, twice, or among rows that are no cases."""

import pandas
import pytest
from one_table import write_sheets
from starting import start
from table_shapes import table

import dbt_epi
from dbt_epi.starter.table_names import stem_of

pytestmark = [pytest.mark.only_on("duckdb"), pytest.mark.filterwarnings("ignore")]

PEOPLE = {"North": 1000, "South": 2000, "North East": 4000}
CENSUS = {
    "pop.csv": table("year,region,population", [(year, *each) for year in (2019, 2020) for each in PEOPLE.items()])
}


def cases(ids, year=2019, **more):
    """Each id has a day of its own. `more` are columns, whose values take turns."""
    rows = [
        (n, f"{year}-{n % 12 + 1:02}-{n % 28 + 1:02}", *(each[n % len(each)] for each in more.values())) for n in ids
    ]
    return table(",".join(["case_id", "onset_date", *more]), rows)


def without_ids(text):
    return "".join(line.partition(",")[2] for line in text.splitlines(keepends=True))


def sources(written):
    return [each["from"] for each in written["epi_case_list"]]


def test_parts_are_one_condition_among_their_own_people(tmp_path):
    files = {
        "flu_north_2019.csv": cases(range(4), classification=["Confirmed", "Discarded"]),
        "flu_north_2020.csv": cases(range(3), 2020, classification=["Probable"]),
        "flu_north_2020_old.csv": cases(range(2), 2020, classification=["Probable"]),
        "flu_NorthEast.csv": cases(range(10, 17), classification=["Confirmed"]),
    }
    for year in (2019, 2020):
        files[f"population_{year}.csv"] = table("region,population", PEOPLE.items())
    said = start(tmp_path, files)[1]
    assert "but not South. In which were cases collected? Likely: [North, North East] |" in said
    path = tmp_path / "epi.yml"
    path.write_text(path.read_text(encoding="utf-8").replace("FILL_IN", "[North, North East]"), encoding="utf-8")
    rates = pandas.DataFrame(dbt_epi.run(tmp_path).incidence_rate).query("interval_unit == 'overall'")
    assert {(row.outcome, row.region): (row.events, round(row.person_time)) for row in rates.itertuples()} == {
        ("flu", "North"): (2 + 3, 2000),
        ("flu", "North East"): (7, 8000),
        ("flu", "(all)"): (12, 10_000),
    }


@pytest.mark.parametrize(
    ("stem", "names"),
    [
        ("cases", ["cases2019", "Cases 2019-20", "2020_Q1_cases", "cases_20200131", "cases 5 Jan", "cases (1)"]),
        ("cases", ["cases_03_2020", "cases_2020-W07", "cases_v2", "cases_final", "cases_part1", "cases_FY2020"]),
        ("h1n1", ["H1N1_2009"]),
        ("covid_19", ["covid_19_2020"]),
        ("type_1", ["type_1_2020", "type_1"]),
        ("hpv_16", ["hpv_16"]),
        ("all_cancers", ["all_cancers_2020"]),
    ],
)
def test_a_name_loses_only_its_period_or_edition(stem, names):
    assert {stem_of(name) for name in names} == {stem}


def test_sheets_with_no_year_have_that_of_their_name(tmp_path):
    sheets = {str(year): [["region", "cases"], *([each, 5] for each in PEOPLE)] for year in (2019, 2020)}
    write_sheets(tmp_path / "mumps.xlsx", sheets)
    written, said = start(tmp_path, CENSUS)
    assert not said
    found = [(each["condition"], each["constants"]) for each in written["epi_case_list"]]
    assert found == [("mumps", {"year": 2019}), ("mumps", {"year": 2020})]


def test_sheets_of_cases_and_people_for_each_sex_are_one_condition(tmp_path):
    sheets = {sex: [["year", "cases", "population"], [2020, 5, 900]] for sex in ("Males", "Females")}
    write_sheets(tmp_path / "mumps.xlsx", sheets)
    assert [each["condition"] for each in start(tmp_path, {})[0]["epi_case_list"]] == ["mumps", "mumps"]


def test_files_for_each_sex_are_stacked_without_their_total(tmp_path):
    files = {f"flu_{name}.csv": f"year,cases\n2019,{n}\n" for name, n in [("men", 3), ("total", 7), ("women", 4)]}
    written, said = start(tmp_path, files | {"pop.csv": "year,sex,population\n2019,F,900\n2019,M,800\n"})
    assert [each["constants"] for each in written["epi_case_list"]] == [{"sex": "M"}, {"sex": "F"}]
    assert "Passed over flu_total.csv" in said


@pytest.mark.parametrize(
    ("names", "words"),
    [
        (["flu_south"], "named for South, but not North, North East"),
        (["flu_north", "flu_south", "mumps_north"], "mumps_north has no file for South"),
    ],
)
def test_files_that_may_cover_only_some_people_are_not_passed_in_silence(tmp_path, names, words):
    files = {f"{name}.csv": cases([n]) for n, name in enumerate(names)}
    assert words in start(tmp_path, files | CENSUS)[1]


def test_it_says_so_where_like_files_are_each_a_condition(tmp_path):
    said = start(tmp_path, {"st_marys.csv": cases([1]), "royal.csv": cases([2])})[1]
    assert "royal, st_marys have the same columns, and each is taken for a condition" in said


OLD, NEW, LATER = (cases(ids, disease=["flu"]) for ids in (range(10), range(15), range(8, 20)))


@pytest.mark.parametrize(
    ("first", "second", "used", "words"),
    [
        (OLD, NEW, ["b"], "Passed over a.csv, as b.csv has all its cases, by case_id"),
        (OLD.replace("01-01", "01-09"), NEW, ["b"], "Passed over a.csv"),
        (without_ids(NEW), without_ids(OLD), ["a"], "Passed over b.csv, as a.csv has all its cases, by whole rows"),
        (OLD, LATER, ["a", "FILL_IN"], "b.csv shares 2 rows with a.csv"),
        (OLD, OLD.replace("01-01", "01-09"), ["a", "FILL_IN"], "b.csv shares 10 rows"),
        (OLD, NEW.replace("2019", "2020"), ["a", "b"], ""),
        (OLD, NEW.replace("flu", "mumps"), ["a", "b"], ""),
    ],
    ids=["contained", "corrected", "no ids", "partly", "which is newer", "each numbered from 0", "other conditions"],
)
def test_no_case_counts_twice(tmp_path, first, second, used, words):
    written, said = start(tmp_path, {"a.csv": first, "b.csv": second})
    assert sources(written) == used
    assert words in said


def test_two_editions_of_counts_are_a_question(tmp_path):
    files = {"flu_v1.csv": "year,cases\n2019,4\n2020,5\n", "flu_v2.csv": "year,cases\n2019,4\n2020,6\n"}
    assert sources(start(tmp_path, files)[0]) == ["flu_v1", "FILL_IN"]


def test_rows_that_repeat_are_mentioned_only_if_they_have_an_id(tmp_path_factory):
    text = cases([1, 2, 3, 1, 2])
    assert "2 rows that only repeat another, case_id" in start(tmp_path_factory.mktemp("ids"), {"a.csv": text})[1]
    assert "repeat" not in start(tmp_path_factory.mktemp("none"), {"a.csv": without_ids(text)})[1]


def test_rows_that_are_no_case_are_left_out_or_asked_about(tmp_path):
    text = cases(
        range(30),
        status=["Open", "Not a case", "De-notified", "Open", "Open"],
        classification=["Suspect", "Excluded", "Not excluded"],
        is_duplicate=["No", "Yes"],
        pcr=["Positive", "Negative"],
        review=["Confirmed", "Discarded", ""],
        hiv_status=["Positive", "Negative"],
    )
    written, said = start(tmp_path, {"flu.csv": text})
    assert written["epi_case_list"][0]["where"] == {
        "status": ["Open"],
        "classification": ["Suspect", "Not excluded"],
        "is_duplicate": ["No"],
        "pcr": "FILL_IN",
        "review": "FILL_IN",
    }
    assert "It is empty on 10 rows" in said


@pytest.mark.parametrize(("a_year", "intervals"), [(12, ["year"]), (3, ["year", "overall"])])
def test_a_list_with_an_empty_year_has_no_overall_rate_unless_cases_are_rare(tmp_path, a_year, intervals):
    files = {f"flu_{year}.csv": cases(range(a_year), year) for year in (2018, 2020)}
    written, said = start(tmp_path, files | {"pop.csv": "year,population\n2018,900\n2019,910\n2020,920\n"})
    study, is_rare = written["epi_studies"]["main"], "overall" in intervals
    assert (study["intervals"], "trend" in study) == (intervals, is_rare)
    assert ("flu has no row for 2019" in said) != is_rare


def test_a_few_days_of_a_last_year_make_no_empty_year(tmp_path):
    text = cases(range(40), disease=["flu", "mumps"]) + "40,2020-01-02,flu\n"
    assert "overall" in start(tmp_path, {"list.csv": text})[0]["epi_studies"]["main"]["intervals"]


def test_it_says_which_of_several_tables_of_both_it_took(tmp_path):
    files = {f"{name}.csv": f"year,cases,population\n2020,{n},9000\n" for name, n in [("leeds", 7), ("york", 9)]}
    words = "The results are of leeds.csv alone. Cases and people are also in york.csv."
    assert words in start(tmp_path, files)[1]
    assert words in (tmp_path / "epi.yml").read_text(encoding="utf-8")
