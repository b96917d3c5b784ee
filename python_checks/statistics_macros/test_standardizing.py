import numpy as np
import pandas as pd
import pytest
from macro_helpers import all_null, assert_matches, call, with_limits
from scipy import stats

pytestmark = pytest.mark.spark

COLUMNS = ["area", "events", "years", "standard", "usual_rate"]
EDGES = [
    ("no events", 0, 100, 1, 0.01),
    ("no events", 0, 50, 3, 0.02),
    ("empty group", 4, 100, 1, 0.01),
    ("empty group", 0, 0, 3, None),
    ("no standard", 4, 100, 1, 0.01),
    ("no standard", 2, 100, None, None),
    ("zero standard", 4, 100, 0, 0),
    ("null events", None, 100, 1, 0.01),
    ("null events", 5, 100, 1, 0.01),
    ("skewed", 1, 1, 1, 0.01),
    ("skewed", 1, 1e6, 1, 0.01),
]


@pytest.fixture(scope="module")
def areas():
    random = np.random.default_rng(2)
    frames = []
    for area in range(100):
        years = random.uniform(1, 30, 18) * 10 ** random.uniform(0, 8)
        rates = np.geomspace(1e-3, 0.1, 18)
        events = random.poisson(years * rates) + (np.arange(18) == 17)
        frames.append(
            pd.DataFrame(dict(zip(COLUMNS, [str(area), events, years, random.uniform(1, 9, 18), rates], strict=True)))
        )
    return pd.concat(frames)


@pytest.fixture(scope="module")
def project(new_project, areas):
    table = pd.concat([areas, pd.DataFrame(EDGES, columns=COLUMNS)])
    models = {
        method: call("standardized_rate", "areas", "events", "years", "standard", ["area"], 1000, method, 0.9)
        for method in ["fay_feuer", "dobson"]
    }
    models["indirect"] = call("standardized_ratio", "areas", "events", "years", "usual_rate", ["area"], 0.9)
    return new_project(tables={"areas": table}, models=models).build()


def paired(project, model, areas):
    rows = {row["area"]: row for row in project.rows(model)}
    return [(rows[name], area) for name, area in areas.groupby("area")]


def rate_and_variance(area):
    steps = 1000 * area.standard / area.standard.sum() / area.years
    return (steps * area.events).sum(), (steps**2 * area.events).sum(), steps.max()


def poisson_limits(count):
    return np.array([stats.gamma.ppf(0.05, count), stats.gamma.ppf(0.95, count + 1)])


def test_fay_feuer_limits_match_scipy(project, areas):
    for row, area in paired(project, "fay_feuer", areas):
        rate, variance, step = rate_and_variance(area)
        lower = stats.gamma.ppf(0.05, rate**2 / variance, scale=variance / rate)
        raised, raised_variance = rate + step, variance + step**2
        upper = stats.gamma.ppf(0.95, raised**2 / raised_variance, scale=raised_variance / raised)
        totals = {"events": area.events.sum(), "crude_rate": 1000 * area.events.sum() / area.years.sum()}
        assert_matches(row, totals | with_limits("rate", rate, lower, upper))


def test_dobson_limits_match_scipy(project, areas):
    for row, area in paired(project, "dobson", areas):
        (rate, variance, _), count = rate_and_variance(area), area.events.sum()
        limits = rate + np.sqrt(variance / count) * (poisson_limits(count) - count)
        assert_matches(row, with_limits("rate", rate, *limits.clip(0)))


def test_standardized_ratios_match_scipy(project, areas):
    for row, area in paired(project, "indirect", areas):
        observed, expected = area.events.sum(), (area.years * area.usual_rate).sum()
        ratio = with_limits("ratio", observed / expected, *poisson_limits(observed) / expected)
        assert_matches(row, {"observed": observed, "expected": expected, **ratio})


def test_no_events(project):
    one_event = 1000 * 0.75 / 50
    assert_matches(project.row("fay_feuer", area="no events"), with_limits("rate", 0, 0, one_event * np.log(20)))
    assert_matches(project.row("dobson", area="no events"), with_limits("rate", 0, 0, None))
    assert_matches(project.row("indirect", area="no events"), with_limits("ratio", 0, 0, np.log(20) / 2))


@pytest.mark.parametrize("method", ["fay_feuer", "dobson"])
def test_an_empty_age_group_or_a_missing_weight_leaves_only_the_crude_rate(project, method):
    for area, crude_rate in [("empty group", 40), ("no standard", 30), ("zero standard", 40)]:
        assert_matches(project.row(method, area=area), {"crude_rate": crude_rate, **all_null("rate")})


def test_null_events_in_one_age_group_count_as_none(project):
    assert_matches(project.row("fay_feuer", area="null events"), with_limits("rate", 25, *5 * poisson_limits(5)))


def test_dobsons_lower_limit_stops_at_0(project):
    assert project.row("dobson", area="skewed")["rate_lower"] == 0


def test_a_ratio_needs_a_reference_rate_wherever_there_is_time(project):
    assert_matches(project.row("indirect", area="no standard"), {"observed": 6, "expected": None, **all_null("ratio")})
    assert_matches(project.row("indirect", area="zero standard"), {"expected": 0, **all_null("ratio")})
    assert_matches(project.row("indirect", area="empty group"), {"expected": 1, "ratio": 4})
