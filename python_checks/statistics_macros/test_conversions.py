import math

import pandas as pd
import pytest
from macro_helpers import assert_matches

pytestmark = pytest.mark.spark

# `one`, `two` and `zero` are integer columns, to catch integer division; `missing` is null.
CASES = {
    "odds('one * 0.2')": 0.25,
    "odds('one')": None,
    "odds(1)": None,
    "odds('two')": None,
    "odds('missing')": None,
    "proportion_from_odds('one + two')": 0.75,
    "proportion_from_odds(-1)": None,
    "risk_from_rate(0.1, 'one + two')": -math.expm1(-0.3),
    "risk_from_rate(1e-15, 'one')": 1e-15,
    "risk_from_rate(1000, 1000)": 1,
    "risk_from_rate('zero', 5)": 0,
    "risk_from_rate(-1000, 1000)": None,
    "risk_from_rate('missing', 5)": None,
    "risk_from_rate(0.1, 'one + two', approximate=true)": 0.3,
    "rate_from_risk(0.3, 'one + one')": -math.log1p(-0.3) / 2,
    "rate_from_risk(1e-15, 'one')": 1e-15,
    "rate_from_risk(0.999999, 'one')": -math.log(1e-6),
    "rate_from_risk(1, 2)": None,
    "rate_from_risk('two', 'one')": None,
    "rate_from_risk(0.5, 0)": None,
    "rate_from_risk('one', 'two', true)": 0.5,
    "convert_rate('one', 'two', 'day', 'one + two', 'week')": 10.5,
    "convert_rate(1, 1, 'quarter', 1, 'year')": 4,
    "convert_rate(1, 'zero', 'day', 1, 'day')": None,
    "prevalence_from_incidence('one', 'one + two')": 0.75,
    "prevalence_from_incidence(0.01, 'two', true)": 0.02,
    "duration_from_prevalence(0.75, 'one + one')": 1.5,
    "duration_from_prevalence(0.75, 'two', true)": 0.375,
    "duration_from_prevalence(0.75, 0)": None,
    "duration_from_prevalence('one', 2)": None,
    "expected_cases(0.25, 'one + two')": 0.75,
    "average_population_rate('one', 'one', 'two', 'one + one')": 1 / 3,
    "average_population_rate(1, 2000000000, 2000000000, 2)": 2.5e-10,
    "average_population_rate(1, 0, 0, 2)": None,
    "true_prevalence(0.27, 0.95, 0.9)": 0.2,
    "true_prevalence(0.05, 0.95, 0.9)": 0,
    "true_prevalence(0.99, 0.95, 0.9)": 1,
    "true_prevalence(0.3, 0.7, 0.3)": None,
    "true_prevalence(0.3, 0.4, 0.3)": None,
    "true_prevalence('missing', 0.95, 0.9)": None,
}


@pytest.fixture(scope="module")
def values(new_project):
    numbers = pd.DataFrame({"zero": [0], "one": [1], "two": [2], "missing": [None]})
    columns = ", ".join(f"{{{{ dbt_epi.{case} }}}} as value_{index}" for index, case in enumerate(CASES))
    models = {"converted": f"select {columns} from {{{{ ref('numbers') }}}}"}
    row = new_project(tables={"numbers": numbers}, models=models).build().row("converted")
    return dict(zip(CASES, row.values(), strict=True))


@pytest.mark.parametrize("case", CASES)
def test_conversion(values, case):
    assert values[case] is None or type(values[case]) is float
    assert_matches(values, {case: CASES[case]})
