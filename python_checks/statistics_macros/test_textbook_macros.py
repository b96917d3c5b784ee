"""Worked examples from introductory teaching material, each compared at its printed precision."""

import math

import pandas as pd
import pytest
from macro_helpers import call

# Szklo and Nieto's ten people: the month in which each leaves, and whether by death.
TEN_PEOPLE = [(1, 1), (2, 0), (3, 1), (9, 1), (10, 0), (13, 1), (16, 0), (17, 1), (20, 1), (24, 0)]
HEALTH_WORKERS = [(3, 1)] * 10 + [(6, 1)] * 15 + [(6, 0)] * 20 + [(9, 1)] * 15 + [(9, 0)] * 30 + [(12, 0)] * 910
COUNTS = [("kind", 22, 138), ("fractional", 3.75, 297)]
TWO_TOWNS = [("young", 9, 9000, 1), ("young", 10, 1000, 1), ("old", 1, 1000, 1), ("old", 90, 9000, 1)]

EXPRESSIONS = {
    "men": "expected_cases(0.056, 22564684)",
    "women": "expected_cases(0.248, 28293995)",
    "odds_5": "odds(0.05)",
    "odds_35": "odds(0.35)",
    "odds_75": "odds(0.75)",
    "average_rate": "average_population_rate(6, 10, 1, 2)",
    "yearly": "convert_rate(25, 1000, 'month', 10000, 'year')",
    "monthly": "convert_rate(24, 1, 'year', 1, 'month')",
    "chronic": "prevalence_from_incidence(0.002, 15, approximate=true)",
    "acute": "prevalence_from_incidence(0.03, 1 / 12, approximate=true)",
    "chronic_odds": "odds(dbt_epi.prevalence_from_incidence(0.002, 15))",
    "acute_odds": "odds(dbt_epi.prevalence_from_incidence(0.03, 1 / 12))",
}

PER_YEAR = """
with pieces as (%s), rates as ({{ dbt_epi.rate('pieces', 'events', 'person_time / 12', %s, 100) }}) select * from rates
"""

TWENTY_PEOPLE = """
with cohorts as (select * from (values (1), (4), (12)) as cohorts (ill)),
risks as ({{ dbt_epi.proportion('cohorts', 'ill', 20, ['ill']) }}),
rates as ({{ dbt_epi.rate('cohorts', 'ill', '268 / 12.0', ['ill']) }})
select ill, proportion, rate, {{ dbt_epi.average_population_rate('ill', 20, 5, 2) }} as average_rate
from risks inner join rates using (ill)
"""

SHORT_STUDY = """
with rates as ({{ dbt_epi.rate(ref('workers'), 'case when months <= 3 then ill else 0 end', 'least(months, 3)') }})
select
    {{ dbt_epi.risk_from_rate('rate', 3) }} as risk,
    {{ dbt_epi.risk_from_rate('rate', 3, approximate=true) }} as product
from rates
"""

# Of 1,000 people, 2 fall ill at the start of each month and stay ill for 10 months. Month 50 is in the steady state.
STEADY_STATE = """
with months as (
    select
        (select count(*) from {{ ref('onsets') }} where onset = 50) as new_cases,
        (select count(*) from {{ ref('onsets') }} where 50 between onset and onset + 9) as ill
),
prevalences as ({{ dbt_epi.proportion('months', 'ill', 1000) }}),
rates as ({{ dbt_epi.rate('months', 'new_cases', '1000 - ill') }})
select odds, rate, {{ dbt_epi.duration_from_prevalence('proportion', 'rate') }} as duration
from prevalences cross join rates
"""

# 10,000 people take a test that finds 90% of the ill and clears 95% of the well.
SCREENING = """
with towns as (select * from (values (100), (6000)) as towns (ill)),
positive as ({{ dbt_epi.proportion('towns', '0.9 * ill + 0.05 * (10000 - ill)', 10000, ['ill']) }})
select ill, proportion as apparent, {{ dbt_epi.true_prevalence('proportion', 0.9, 0.95) }} as corrected from positive
"""


@pytest.fixture(scope="module")
def project(new_project):
    tables = {
        "ten_people": pd.DataFrame(TEN_PEOPLE, columns=["months", "died"]),
        "workers": pd.DataFrame(HEALTH_WORKERS, columns=["months", "ill"]),
        "counts": pd.DataFrame(COUNTS, columns=["name", "x", "n"]),
        "towns": pd.DataFrame(TWO_TOWNS, columns=["town", "deaths", "years", "standard"]),
        "fates": pd.DataFrame({"years": [1, 2, 3, 4], "status": [2, 1, 2, 1]}),
        "onsets": pd.DataFrame({"onset": list(range(60)) * 2}),
    }
    years = call("split_person_time", "ten_people", "months", "died", [0, 12, 24])
    models = {
        "figures": "select " + ", ".join(f"{{{{ dbt_epi.{sql} }}}} as {name}" for name, sql in EXPRESSIONS.items()),
        "shares": call("proportion", "counts", "x", "n", ["name"]),
        "rates": call("rate", "counts", "x", "n", ["name"], 1000),
        "ten_risk": call("proportion", "ten_people", "died", 1),
        "ten_monthly": call("rate", "ten_people", "died", "months"),
        "ten_yearly": PER_YEAR % (years, []),
        "ten_by_year": PER_YEAR % (years, ["interval_to"]),
        "ten_life_table": call("life_table", "ten_people", "months", "died", [0, 12, 24]),
        "ten_curve": call("cumulative_incidence", "ten_people", "months", "died"),
        "worker_quarters": call("split_person_time", "workers", "months", "ill", [0, 3, 6, 9, 12]),
        "worker_rate": call("rate", "workers", "ill", "months"),
        "twenty_people": TWENTY_PEOPLE,
        "competing_curve": call("cumulative_incidence", "fates", "years", "status"),
        "short_study": SHORT_STUDY,
        "steady_state": STEADY_STATE,
        "screening": SCREENING,
        "standardized": call("standardized_rate", "towns", "deaths", "years", "standard", ["town"], 1000),
    }
    return new_project(tables=tables, models=models).build()


def test_textbook_05_a_share_of_events(project):
    assert round(100 * project.row("shares", name="kind")["proportion"], 2) == 15.94


def test_textbook_06_cases_expected_from_a_prevalence(project):
    figures = project.row("figures")
    assert (round(figures["men"]), round(figures["women"])) == (1_263_622, 7_016_911)


def test_textbook_07_odds(project):
    figures = project.row("figures")
    assert (round(figures["odds_5"], 4), round(figures["odds_35"], 2), figures["odds_75"]) == (0.0526, 0.54, 3)


def test_textbook_11_ten_people_for_two_years(project):
    monthly, yearly = project.row("ten_monthly"), project.row("ten_yearly")
    first, second = project.row("ten_by_year", interval_to=12), project.row("ten_by_year", interval_to=24)
    assert project.row("ten_risk")["proportion"] == 6 / 10
    assert (monthly["person_time"], round(yearly["person_time"], 3)) == (115, 9.583)
    assert (round(monthly["rate"], 4), round(yearly["rate"], 2)) == (0.0522, 62.61)
    assert (first["events"], round(first["person_time"], 3), round(first["rate"], 1)) == (3, 7.083, 42.4)
    assert (second["events"], second["person_time"], round(second["rate"])) == (3, 2.5, 120)
    assert round(100 * project.row("figures")["average_rate"], 2) == 54.55


def test_textbook_11_life_table_by_hand(project):
    first, second = project.row("ten_life_table", interval_to=12), project.row("ten_life_table", interval_to=24)
    # Year 1: ten start, three die (months 1, 3, 9), and two are lost (2, 10), who count as one.
    assert (first["at_risk"], first["events"], first["censored"]) == (10, 3, 2)
    assert [first["interval_risk"], first["cumulative_risk"]] == pytest.approx([3 / 9, 3 / 9])
    # Year 2: five start, three die (13, 17, 20), and one is lost (16). The one who reaches 24 is not censored.
    assert (second["at_risk"], second["events"], second["censored"]) == (5, 3, 1)
    assert second["interval_risk"] == pytest.approx(3 / 4.5)
    assert second["cumulative_risk"] == pytest.approx(1 - (6 / 9) * (1.5 / 4.5))
    # Kaplan-Meier takes the deaths one at a time, among 10, 8, 7, 5, 3 and 2 people.
    survival = math.prod(1 - 1 / at_risk for at_risk in [10, 8, 7, 5, 3, 2])
    assert project.row("ten_curve", time=24)["km_risk"] == pytest.approx(1 - survival)


def test_textbook_12_health_workers(project):
    assert [project.row("worker_quarters", interval_to=month)["person_time"] for month in (3, 6)] == [3000, 2970]
    total = project.row("worker_rate")
    assert (total["events"], total["person_time"], round(total["rate"], 5)) == (40, 11_565, 0.00346)


def test_textbook_13_three_measures_of_one_cohort(project):
    rows = [project.row("twenty_people", ill=events) for events in (1, 4, 12)]
    assert [round(row["proportion"], 2) for row in rows] == [0.05, 0.2, 0.6]
    assert [round(row["average_rate"], 2) for row in rows] == [0.04, 0.16, 0.48]
    assert [round(row["rate"], 2) for row in rows] == [0.04, 0.18, 0.54]


def test_textbook_14_rates_in_one_unit(project):
    assert project.row("figures")["yearly"] == pytest.approx(3000)


def test_textbook_15_fractional_events_and_a_rate_above_1(project):
    rate = project.row("rates", name="fractional")
    assert (rate["events"], round(rate["rate"], 1)) == (3.75, 12.6)
    assert project.row("figures")["monthly"] == pytest.approx(2)


def test_textbook_16_prevalence_from_incidence_and_duration(project):
    figures = project.row("figures")
    assert [figures["chronic"], figures["acute"]] == pytest.approx([0.03, 0.0025])
    assert [figures["chronic_odds"], figures["acute_odds"]] == pytest.approx([0.03, 0.0025])


def test_textbook_20_kaplan_meier_overstates_risk_when_death_competes(project):
    last = project.row("competing_curve", time=4)
    assert last["cumulative_incidence"] == pytest.approx(2 / 4)
    assert last["km_risk"] == 1


def test_textbook_22_risk_is_close_to_rate_times_a_short_time(project):
    study = project.row("short_study")
    assert study["product"] == pytest.approx(10 / 1000)
    assert study["risk"] == pytest.approx(10 / 1000, rel=0.01)
    assert study["risk"] < study["product"]


def test_textbook_22_prevalence_odds_are_rate_times_duration_in_a_steady_state(project):
    state = project.row("steady_state")
    assert state["odds"] == pytest.approx(20 / 980) == state["rate"] * 10
    assert state["duration"] == pytest.approx(10)


def test_textbook_23_an_imperfect_test(project):
    rare, common = project.row("screening", ill=100), project.row("screening", ill=6000)
    assert rare["apparent"] > 0.01
    assert common["apparent"] < 0.6
    assert [rare["corrected"], common["corrected"]] == pytest.approx([0.01, 0.6])


def test_textbook_24_standardizing_removes_the_effect_of_age(project):
    young, old = project.row("standardized", town="young"), project.row("standardized", town="old")
    assert [young["crude_rate"], old["crude_rate"]] == pytest.approx([1.9, 9.1])
    assert [young["rate"], old["rate"]] == pytest.approx([5.5, 5.5])
