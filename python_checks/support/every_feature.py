"""Two small projects that between them use every input form, study key and macro."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

AWKWARD = "it's \\'; -- \"é\" ${x} 5% %s"
CODES = ["E10", "E11.9", "E119", "E12.1", "e11", "E1_", "250.01", "Z86.39", "flu", "flu", "admission", AWKWARD]


def days_after(start, days):
    return [None if np.isnan(day) else date.fromisoformat(start) + timedelta(int(day)) for day in days]


def sometimes(random, values, share):
    return np.where(random.random(len(values)) < share, values, np.nan)


def fills():
    random, size = np.random.default_rng(4), 200
    return pd.DataFrame(
        {
            "subject_id": random.integers(0, 15, size),
            "onset_date": days_after("2019-01-01", random.integers(0, 700, size).astype(float)),
            "drug": random.choice(["statin", None], size),
            "also": random.choice(["statin", "aspirin", ""], size),
            "supply": random.choice(["30", "90", "0", None], size),
            "cost": random.uniform(0, 10, size).round(1),
        }
    ).assign(billed=lambda rows: rows.cost.astype(str))


def warehouse_tables():
    random, size = np.random.default_rng(1), 60
    start = random.integers(0, 900, size).astype(float)
    start[0] = -9000
    subjects = {
        "subject_id": range(size),
        "birth_date": days_after("1930-01-01", sometimes(random, random.integers(0, 21000, size), 0.95)),
        "death_date": days_after("2015-01-01", sometimes(random, random.integers(1200, 2500, size), 0.2)),
        "sex": random.choice(["F", " M\t", "M", ""], size, p=[0.5, 0.1, 0.3, 0.1]),
        "order": random.choice([AWKWARD, "plain"], size),
        "dose": random.choice([0.5, 1, 2.25], size),
        "bmi": sometimes(random, random.uniform(15, 35, size).round(1), 0.9),
        "smokes": random.random(size) < 0.4,
    }
    periods = {
        "subject_id": [*range(size), 3, 999],
        "start_date": [*map(str, days_after("2015-01-01", start)), "2019-02-30", "2019-01-01T10:00:00Z"],
        "end_date": days_after("2015-01-01", sometimes(random, random.integers(1000, 2300, size + 2), 0.6)),
    }
    onsets = random.integers(0, 2500, 900).astype(float)
    records = {
        "subject_id": random.integers(0, size, 900),
        "condition": random.choice(CODES, 900),
        "onset_date": pd.to_datetime(days_after("2015-01-01", onsets)),
        "end_date": days_after("2015-01-01", sometimes(random, onsets + random.integers(-1, 40, 900), 0.5)),
        "setting": random.choice(["hospital", "clinic", "clinic", None], 900),
    }
    begins = random.integers(0, 2000, 40).astype(float)
    exposures = {
        "subject_id": random.integers(0, size, 40),
        "exposure": "ACE inhibitor",
        "level": random.choice(["high", "low"], 40),
        "start_date": days_after("2015-01-01", begins),
        "end_date": days_after("2015-01-01", sometimes(random, begins + 400, 0.7)),
    }
    cases = {
        "condition": random.choice(["measles", "E10"], 500),
        "onset_date": days_after("2015-01-01", random.integers(0, 2190, 500).astype(float)),
        "age": random.choice(["3", "44", "45-49", "85+", "unknown", "999"], 500),
        "sex": random.choice(["F", "M"], 500),
        "count": random.integers(0, 4, 500),
        "stage": ["I", "II", AWKWARD, None] * 125,
        "birth_date": days_after("1940-01-01", np.arange(500) * 50.0),
        "end_date": ["2019-06-30", None, None, "2022-01-01", None] * 100,
    }
    weekly = {
        "onset_date": [f"{2016 + week // 52}-W{week % 52 + 1:02}" for week in range(160)],
        "age": random.choice(["[0,6)", "Y_LT5", "700", "1"], 160),
        "unit": random.choice(["Months", "days", None], 160),
        "sex": random.choice(["F", "M"], 160),
        "count": random.integers(0, 40000, 160),
    }
    populations = pd.MultiIndex.from_product(
        [range(2015, 2020), ["Under 45", "45 to 64 years", "65+"], ["F", "M"]], names=["year", "age_from", "sex"]
    ).to_frame(index=False)
    # Eighteen years in which the rate of men bends three times, and that of women once.
    decades = pd.MultiIndex.from_product(
        [["tumour"], ["F", "M"], ["0-44", "45-64", "65+"], range(1994, 2012)],
        names=["condition", "sex", "age_from", "year"],
    ).to_frame(index=False)
    shape = np.where(decades.sex == "M", abs((decades.year - 1994) % 8 - 4), abs(decades.year - 2003))
    decades = decades.assign(population=1e5, count=np.random.default_rng(3).poisson(500 * 1.2**shape))
    return {
        "decades": decades,
        "mortality": pd.DataFrame(
            {
                "year": year,
                "age": "90+" if age == 90 else str(age),
                "f": 1.08**age / 1e4,
                "m": 1.08**age / (year - 1000),
            }
            for year in (2015, 2017, 2020)
            for age in range(91)
        ),
        "fills": fills(),
        "subjects": pd.DataFrame(subjects),
        "periods": pd.DataFrame(periods),
        "records": pd.DataFrame(records),
        "exposures": pd.DataFrame(exposures),
        "cases": pd.DataFrame(cases),
        "weekly": pd.DataFrame(weekly),
        "by_month": pd.DataFrame({"id": 7, "year": 2017, "month": [1, *range(1, 14)], "age": "50", "sex": "F"}),
        # With bands that overlap, and two that start at one age. It is a case list too.
        "earlier": pd.MultiIndex.from_product(
            [["mumps", "pox"], [2012], ["0-44", "20-44", "45-64", "65+", "65-69"], ["F", "M", "T"]],
            names=["condition", "year", "age_from", "sex"],
        )
        .to_frame(index=False)
        .assign(years=range(3000, 3030)),
        "populations": populations.assign(population=random.uniform(1e3, 1e5, len(populations)).round(1)),
        "code_lists": pd.DataFrame({"code": ["flu", AWKWARD, "E1*"], "list": ["acute", "acute", "other"]}),
        "standard": populations[populations.year == 2015].assign(
            age_from=[0, 0, 45, 45, 65, 65], population=range(1, 7)
        ),
    }


BY_AGE = {"age_groups": [45, 65], "strata": ["sex", "age_group", ["age_group", "sex"]], "trend": True}
WAREHOUSE = {
    "epi_as_of_date": "2021-06-30",
    "epi_on_bad_rows": "warn",
    "epi_allowed_gap_days": 30,
    "epi_death_grace_days": 10,
    "epi_history": True,
    "epi_reporting_lag_days": 45,
    "epi_on_bad_study": "skip",
    "epi_subjects": "subjects",
    "epi_observation_periods": "periods",
    "epi_episodes": [
        "records",
        {
            "from": "fills",
            "columns": {"condition": ["drug", "also"], "days": "supply"},
            "where": {"cost": {"above": 1.5}},
        },
    ],
    "epi_deaths": {"from": "fills", "columns": {"death_date": "onset_date"}, "where": {"billed": {"at_least": 9.9}}},
    "epi_exposures": {"from": "exposures", "where": {"level": ["high", "low"]}, "priority": ["high"]},
    "epi_case_list": [
        "cases",
        {"from": "weekly", "condition": "rsv", "covers": "week", "columns": {"age_unit": "unit"}},
        {"from": "by_month", "condition": "gout", "columns": {"month": "month"}},
        {"from": "earlier", "covers": "3 years"},
        {"from": "decades", "columns": {"age": "age_from"}},
    ],
    "epi_populations": [
        {"from": "populations", "where": {"sex": ["F"]}, "constants": {"sex": "F"}},
        {"from": "populations", "where": {"sex": ["M"]}},
        {"from": "earlier", "covers": "3 years", "columns": {"person_years": "years"}},
        "decades",
    ],
    "epi_life_table": "mortality",
    "epi_labels": {"bmi": [18.5, 25], "smokes": {"true": "smoker"}},
    "epi_definitions": {
        "diabetes": {
            "codes": ["E10 to E14", "250*", "X99"],
            "except": ["E12*"],
            "rules": [
                {"where": {"setting": ["hospital"]}},
                {"where": {"setting": ["clinic"]}, "count": 3, "within_days": 730, "apart_days": 30},
            ],
            "onset": "first",
            "ended_by": ["Z86.39"],
        },
        "acute": {"codes": {"from": "code_lists", "where": {"list": ["acute"]}}, "lasts_days": 28},
        "coded": {"codes": ["e10-e11", "Z86 39†"], "coding": "icd10"},
        "supplied": {
            "codes": ["statin"],
            "not_near": {"codes": ["flu"], "from_day": -30, "to_day": 0},
            "lasts_days": 30,
            "use_record_end": True,
            "stockpile": True,
            "grace_days": 7,
        },
        "rolling": {
            "codes": ["statin"],
            "rules": [{"count": 2, "within_days": 90, "near": {"codes": ["E1*"], "to_day": 5}}],
            "onset": "first",
            "lasts_days": 60,
            "lasts_from": "first",
            "separate": True,
        },
    },
    "epi_studies": {
        "calendar": BY_AGE
        | {
            "start_date": "2016-01-01",
            "prior_observation_days": 90,
            "prevalence_point": "middle",
            "strata": [*BY_AGE["strata"], "ACE inhibitor", "diabetes", ["order", "dose"]],
            "standard_population": "esp2013",
            "compare": {"sex": "F", "ACE inhibitor": "unexposed"},
            "correct_unknown_age": True,
            "expected_from": "calendar",
            "risk_by_age": [40, 60],
            "flows": True,
            "outcomes": {"acute": {"washout_days": 14, "excluded_by": ["admission"]}, "death": {}},
        },
        # Over 10,000 days, which is more than one of Trino's sequences holds.
        "long": {
            "intervals": ["year", "quarter", "5 years", "rolling 3 years"],
            "year_start_month": 4,
            "outcomes": ["diabetes"],
        },
        "weeks": {
            "start_date": "2018-12-01",
            "intervals": ["week", "month"],
            "week_start": "sunday",
            "alerts": {"years": 1, "min_events": 1},
            "outcomes": {"flu": {"duration_days": 5, "washout_days": 0}},
        },
        "follow_up": {
            "time_scale": "follow_up",
            "intervals": ["month", "overall"],
            "target": {"condition": "admission", "to_day": 400},
            "include": {"order": [AWKWARD, "plain"]},
            "full_contribution": True,
            "age_unit": "month",
            "min_age": 300,
            "age_groups": [600],
            "strata": ["bmi", "smokes", "age_group"],
            "outcomes": {"acute": {"washout_days": 0, "repeat_events": False, "competing": ["Z86.39"]}},
        },
        "survival": {
            "time_scale": "follow_up",
            "strata": ["sex"],
            "outcomes": ["death"],
            "net_survival": {"standard": "icss3", "period": [2015, 2020]},
        },
        "new_users": {
            "time_scale": "follow_up",
            "prior_observation_days": 90,
            "include": {"ACE inhibitor": ["unexposed", "low"], "coded": ["present", "absent"]},
            "target": {
                "conditions": ["acute", "admission"],
                "washout_days": 30,
                "requires": {"diabetes": "ever"},
                "excludes": {"e11": 10},
                "ends_at": ["250.01"],
                "to_day": 400,
            },
            "age_groups": [65],
            "strata": ["arm", ["age_group", "arm", "diabetes"]],
            "at_entry": ["age_group", "diabetes"],
            "compare": {"arm": "acute"},
            "outcomes": {"E10": {"washout_days": 0, "duration_days": 1, "censored_by": ["E119"]}},
        },
        "stays": {"target": {"condition": "admission", "to_day": 300, "each_episode": True}, "outcomes": ["acute"]},
        "registry": BY_AGE
        | {
            "denominator": "census",
            "intervals": ["year", "month", "overall"],
            "outcomes": ["measles", "diabetes"],
            "standard_population": {"from": "standard", "by": ["sex"]},
            "compare": {"sex": "F"},
            "adjust_for": ["age_group"],
            "expected_from": "registry",
            "alerts": {"years": 3},
            "start_date": "2015-01-01",
        },
        "staged": {
            "denominator": "census",
            "start_date": "2018-01-01",
            "age_groups": [65],
            "case_strata": ["stage"],
            "strata": ["stage", ["age_group", "stage"]],
            "prevalence": True,
            "outcomes": {"measles": {"include": {"sex": ["M"]}}, "diabetes": {"within_years": 2}},
        },
        "lifetime": {
            "denominator": "census",
            "start_date": "2015-01-01",
            "time_unit": "day",
            "age_groups": [45, 65],
            "strata": ["age_group", ["age_group", "sex"]],
            "deaths": "E10",
            "lifetime_risk": True,
            "outcomes": {
                "E10": {"is_death": True},
                "gout": {},
                "measles": {"include": {"sex": ["F"]}, "deaths_from": "gout"},
            },
        },
        "whole_weeks": {
            "denominator": "census",
            "whole_weeks": True,
            "outcomes": ["rsv"],
            "strata": ["sex"],
            "expected_from": "whole_weeks",
        },
        "bends": BY_AGE
        | {
            "denominator": "census",
            "end_date": "2011-12-31",
            "outcomes": ["tumour"],
            "standard_population": "segi",
            "trend": {"joinpoints": 3},
        },
        "long_ago": {
            "start_date": "2012-01-01",
            "denominator": "census",
            "intervals": ["overall"],
            "outcomes": ["mumps"],
            "include": {"sex": ["F"]},
        },
    },
}


def cohort_tables():
    random, size = np.random.default_rng(2), 300
    years = random.exponential(3, size).round(2)
    patients = {
        "id": [f"p{number}" for number in range(size)],
        "enrolled": random.uniform(2001, 2004, size).round(3),
        "age": random.integers(30, 80, size),
        "years": years,
        "status": random.integers(0, 3, size),
        "treated": sometimes(random, (years * random.random(size)).round(2), 0.4),
        "sex": random.integers(1, 3, size),
        "weight": random.uniform(1, 5, size),
        "village": random.integers(0, 8, size),
    }
    first = pd.DataFrame(patients).assign(since=0.0, ward="a")
    # Some have a second row, which lies within the first and is on another ward.
    moved = first[:60].assign(since=(years[:60] / 3).round(3) + 0.001, years=years[:60] / 2 + 0.001, status=0, ward="b")
    mortality = [
        {"year": "2000-2004", "sex": sex, "age": age, "qx": 1.09**age / 2e4} for sex in (1, 2) for age in range(100)
    ]
    return {"patients": pd.concat([first, moved], ignore_index=True), "mortality": pd.DataFrame(mortality)}


COHORT = {
    "epi_as_of_date": "2012-12-31",
    "epi_min_cell_count": 8,
    "epi_round_counts_to": 5,
    "epi_hide_zeros": True,
    "epi_exact_estimates_from": 20,
    "epi_cohort": {
        "from": "patients",
        "id": "id",
        "times": "years",
        "origin": "enrolled",
        "age": "age",
        "entry": "since",
        "exit": "years",
        "death": {"where": {"status": [2]}},
        "events": {"relapse": {"where": {"status": [1]}}},
        "exposures": {"drug": "treated"},
    },
    "epi_life_table": "mortality",
    "epi_labels": {"sex": {1: "Male", 2: "Female"}},
    "epi_studies": {
        "main": BY_AGE
        | {
            "intervals": ["year", "month", "overall"],
            "strata": [*BY_AGE["strata"], "drug", "ward"],
            "standard_population": "who2000",
            "compare": {"sex": "Male"},
            "expected_from": "main",
            "risk_by_age": [30, 55],
            "flows": True,
            "outcomes": ["relapse", "death"],
        },
        "lives": {
            "intervals": ["overall"],
            "outcomes": ["death"],
            "deaths": "death",
            "strata": ["age_group"],
            "age_groups": [50, 60, 70],
        },
        "net": {"time_scale": "follow_up", "outcomes": ["death"], "net_survival": {"standard": "icss1"}},
        "relapses": {"target": {"condition": "relapse", "to_day": 400, "each_episode": True}, "outcomes": ["death"]},
        "cut": {"time_scale": "follow_up", "start_date": "2003-01-01", "include": {"ward": ["a"]}},
    },
}
MACROS = {
    "rate": "'status', 'years', ['village'], method='byar'",
    "robust_rate": "'status', 'years', 'village', ['sex']",
    "proportion": "'status', 2, ['village'], 'exact'",
    "split_person_time": "'age + years', 'status = 1', [30, 50, 70], 'age', ['sex']",
    "life_table": "'years', 'status = 1', [0, 1, 5], ['sex']",
    "cumulative_incidence": "'age + years', 'status', 'age', ['sex']",
    "incidence_times": "'years', 'status = 1', ['village']",
    "standardized_rate": "'status', 'years + 1', 'weight', ['sex']",
    "standardized_ratio": "'status', 'years', 0.3, ['sex']",
    "compare_rates": "'status', 'years', 'sex', 1, ['village']",
    "compare_risks": "'status', 2, 'sex', 1, ['village']",
    "weighted_prevalence": "'status = 1', 'weight', 'sex', 'village'",
    "compare_weighted_prevalence": "'status = 1', 'weight', 'sex', 1, cluster='village'",
}
MACRO_MODELS = {f"of_{name}": f"{{{{ dbt_epi.{name}(ref('patients'), {given}) }}}}" for name, given in MACROS.items()}
