"""Spark's plans, for steps that are right on small tables and would not finish on large ones."""

import json
import re

import pytest

pytestmark = pytest.mark.only_on("spark")
# These gather a life table, or one sum per year and place. Neither grows with the subjects or the cases.
SMALL_STEPS = {
    "int_epi__life_table_issues": r"Project \[age#\d+, rate#",
    "int_epi__daily_hazards": r"HashAggregate\(keys=\[table_id#",
    "int_epi__unpeopled_issues": r"HashAggregate\(keys=\[calendar_year#\d+, place#",
}


def plan_of(project, sql):
    ((plan,),) = project.warehouse.session.sql(f"explain {sql}").collect()
    assert "Physical Plan" in plan
    return plan


@pytest.fixture(scope="module")
def plans(from_warehouse):
    project = from_warehouse[0]
    nodes = json.loads((project.folder / "target" / "manifest.json").read_text())["nodes"].values()
    models = [node for node in nodes if node["resource_type"] == "model"]
    return {model["name"]: plan_of(project, model["compiled_code"]) for model in models}


def gathering_steps(plan):
    """The steps that feed one partition, unless they send it only a total per partition."""
    lines = plan.splitlines()
    below = [lines[number + 1] for number, line in enumerate(lines) if "Exchange SinglePartition" in line]
    return [line for line in below if not re.search(r"Aggregate\(keys?=\[\], functions=\[.*partial_", line)]


def is_spread_by_a_hash(window, plan):
    """As `_numbering` is on Spark."""
    return "pmod(hash(" in plan and re.match(r"_w\d+#\d+, ", window) and "_day#" not in window


def equalities_tried_pair_by_pair(plan):
    return re.findall(r"(?:NestedLoopJoin|CartesianProduct).* = \w+#.*", plan)


def test_the_checks_find_planted_faults(from_warehouse):
    project = from_warehouse[0]
    people = f"{project.schema}.subjects"
    assert gathering_steps(plan_of(project, f"select rank() over (order by sex) from {people}"))
    paired = f"select * from {people} as a inner join {people} as b on if(a.smokes, a.dose, b.dose) = b.bmi"
    assert equalities_tried_pair_by_pair(plan_of(project, paired))


def test_no_plan_gathers_subjects_into_one_partition(plans):
    assert len(plans) > 50
    gathered = {name: steps for name, plan in plans.items() if (steps := gathering_steps(plan))}
    for name, small in SMALL_STEPS.items():
        [step] = gathered.pop(name)
        assert re.search(small, step)
    assert gathered == {}


def test_windows_over_days_are_partitioned_by_subject(plans):
    """A window per study would be nearly as bad as none."""
    unpartitioned = {
        (name, window)
        for name, plan in plans.items()
        if "subject_id" in plan
        for window in re.findall(r"windowspecdefinition\((.*?), specifiedwindowframe", plan)
        if re.search(r"\b(start|end|onset|record)_day#|_w\d", window) and "subject_id" not in window
        if not is_spread_by_a_hash(window, plan)
    }
    assert unpartitioned == set()


def test_no_join_on_equality_compares_every_pair(plans):
    assert {name: joins for name, plan in plans.items() if (joins := equalities_tried_pair_by_pair(plan))} == {}
