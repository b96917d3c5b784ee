"""keys.yml is sound, and so is what is made from it: the macro, and the JSON Schema that editors read."""

import json
import re

import pytest
import yaml
from doc_pages import MANUAL, blocks, page
from jsonschema import Draft7Validator
from mistaken_studies import AGAINST_THE_DATA, IN_THE_CONFIGURATION
from projects import PACKAGE

from dbt_epi.config import generate
from dbt_epi.config.description import ISSUE_KINDS, raw_description

pytestmark = pytest.mark.only_on("duckdb")

SCHEMA = json.loads(generate.SCHEMA_FILE.read_text(encoding="utf-8"))
GROUPS = raw_description()["groups"]
# A block with one of these at its top is for dbt or a scheduler, and not for this package.
OTHERS_KEYS = {"packages", "models", "seeds", "sources", "exposures", "flags", "type", "outputs", "jobs", "steps"}


def errors(value, schema=None):
    """As an editor reads YAML, where a date and a mapping's key are text."""
    validator = Draft7Validator(SCHEMA if schema is None else {**schema, "definitions": SCHEMA["definitions"]})
    return [error.message for error in validator.iter_errors(json.loads(json.dumps(value, default=str)))]


def test_the_generated_files_are_current():
    assert page(generate.MACRO_FILE) == generate.macro(), "run `make schema`"
    assert generate.SCHEMA_FILE.read_text(encoding="utf-8") == generate.schema(), "run `make schema`"


def test_the_schema_is_a_valid_one():
    Draft7Validator.check_schema(SCHEMA)


@pytest.mark.parametrize("name", GROUPS)
def test_every_key_has_a_line_of_help_and_a_default_that_it_would_accept(name):
    properties = SCHEMA["definitions"].get(name, SCHEMA)["properties"]
    for key, fields in GROUPS[name].items():
        assert re.fullmatch(r"[^\n]+\.", fields["help"]), key
        assert "default" not in fields or errors(fields["default"], properties[key]) == [], key


def test_no_line_of_help_is_cut_at_a_comma():
    """In YAML's braces, what follows an unquoted comma becomes a key with no value."""

    def cut(value):
        items = value.items() if isinstance(value, dict) else []
        return [key for key, item in items if item is None] + [key for _, item in items for key in cut(item)]

    assert cut(raw_description()) == []


def test_every_issue_that_a_model_writes_is_described():
    source = "".join(page(file) for folder in ["macros", "models"] for file in (PACKAGE / folder).rglob("*.sql"))
    written = set(re.findall(r"'(\w+)'(?:\"\) }})? as (?:issue|oddity)", source))
    assert len(written) > 5
    assert written - set(ISSUE_KINDS) == set()


def examples():
    found = {
        f"{path}, block {number}": block
        for path in ["README.md", *MANUAL]
        for number, block in enumerate(blocks(path, "yaml"), 1)
    }
    for file in sorted((PACKAGE / "examples").rglob("*.yml")):
        path = file.relative_to(PACKAGE)
        if file.name in ("dbt_project.yml", "epi.yml") and not {"dbt_packages", "target"} & set(path.parts):
            found[str(path)] = yaml.safe_load(page(path))
    found = {place: block.get("vars", block) if isinstance(block, dict) else block for place, block in found.items()}
    return {place: block for place, block in found.items() if not is_for_another_tool(block)}


def is_for_another_tool(block):
    if not isinstance(block, dict):
        return False
    is_profile = any(isinstance(value, dict) and "outputs" in value for value in block.values())
    return is_profile or (bool(OTHERS_KEYS & set(block)) and not any(map(is_variable, block)))


def is_variable(key):
    return str(key).startswith("epi_")


EXAMPLES = examples()


def test_the_examples_are_found():
    assert {"README.md", "docs/studies.md", "docs/textbook.md", "examples/nightly/dbt_project.yml"} <= {
        place.partition(",")[0] for place in EXAMPLES
    }


@pytest.mark.parametrize("place", EXAMPLES)
def test_the_schema_accepts_the_example(place):
    example = EXAMPLES[place]
    if "FILL_IN" in str(example):  # an editor should point at an open question
        assert errors(example)
        example = yaml.safe_load(yaml.safe_dump(example).replace("FILL_IN", "days"))
    if any(map(is_variable, example)):
        assert errors(example) == []
        return
    # A page may show only the keys of a study or the like, or such things by name.
    parts = [{"$ref": f"#/definitions/{name}"} for name in SCHEMA["definitions"]]
    by_name = [{"type": "object", "additionalProperties": part} for part in parts]
    assert errors(example, {"anyOf": parts + by_name}) == []


def test_a_cohort_in_the_manual_has_the_id_that_dbt_needs():
    cohorts = {place: each["epi_cohort"] for place, each in EXAMPLES.items() if "epi_cohort" in each}
    for_files = ("docs/init.md", "epi.yml")
    assert [
        place for place, keys in cohorts.items() if "id" not in keys and not any(n in place for n in for_files)
    ] == []


# Only the package finds these, as they lie between two values or depend on its own columns.
BEYOND_A_SCHEMA = {"date", "window", "ages", "falling_ages", "no_age_groups", "output_column", "same_column", "compare"}
BEYOND_A_SCHEMA |= {"standard_without_ages", "two_arms_at_once", "at_entry"}
MISTAKES = {
    **{
        name: {"epi_studies": {"main": study}}
        for name, (study, _) in IN_THE_CONFIGURATION.items()
        if name not in BEYOND_A_SCHEMA
    },
    "variable": {"epi_min_cell_cuont": 5},
    "variable's choice": {"epi_on_bad_rows": "ignore"},
    "date's spelling": {"epi_as_of_date": "31/12/2019"},
    "input's key": {"epi_episodes": [{"form": "diagnoses"}]},
    "another input's key": {"epi_subjects": {"from": "people", "condition": "flu"}},
    "omop's table": {"epi_omop": {"episodes": "condition_eras"}},
    "cohort without an exit": {"epi_cohort": {"from": "patients", "id": "id"}},
    "moment's key": {"epi_cohort": {"from": "patients", "exit": "left", "events": {"flu": {"when": "ill"}}}},
    "rule's count": {"epi_definitions": {"diabetes": {"codes": ["E11*"], "rules": [{"count": 11}]}}},
    "no codes": {"epi_definitions": {"diabetes": {"codes": []}}},
    "code as a number": {"epi_definitions": {"diabetes": {"codes": [250.01]}}},
    "alert's rate": {"epi_studies": {"main": {"alerts": {"false_alarm_rate": 5}}}},
    "studies in a list": {"epi_studies": [{"intervals": ["year"]}]},
}


@pytest.mark.parametrize("name", MISTAKES)
def test_the_schema_refuses_the_mistake(name):
    assert errors(MISTAKES[name]) != []


@pytest.mark.parametrize(
    "variables",
    [
        {"epi_studies": {name: study for name, (study, _) in AGAINST_THE_DATA.items()}},
        {"epi_studies": {"main": None, "one": {"intervals": "year", "strata": "sex", "outcomes": {"flu": None}}}},
        {"epi_min_cell_count": "{{ env_var('LEAST', 5) }}", "epi_round_counts_to": False, "epi_episodes": []},
        {"epi_subjects": {"from": "people", "columns": {"death_date": None}}},
    ],
)
def test_the_schema_accepts_short_forms_empty_values_and_jinja(variables):
    assert errors(variables) == []
