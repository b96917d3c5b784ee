"""A team's own file, and what CI learns of an edit without building anything."""

import json

import pytest
from small_tables import INPUTS, table, three_people

pytestmark = pytest.mark.only_on("duckdb")

VARIABLES = INPUTS | {
    "epi_subjects": "{{ ref('people') }}",
    "epi_as_of_date": "2019-12-31",
    "epi_on_bad_study": "skip",
    "epi_studies": {"shared": {"intervals": ["overall"]}},
    "epi_study_macros": ["lungs"],
    "epi_study_macro_keys": ["intervals", "strata", "age_groups", "standard_population"],
}
ASTHMA = """
    asthma:
      intervals: [overall]
"""
EDITED = f"""{ASTHMA}      age_groups: [50]
      strata: [age_group]
      standard_population: {{from: weights}}
    unclosed:
      intervals: [year
    unlisted: {{rate_per: 10}}
    shared: {{}}
    copied: {{intervals: [year]}}
    copied: {{intervals: [overall]}}
"""
MISTAKES = {
    "unclosed": "study 'unclosed' in the macro lungs is not YAML",
    "unlisted": "study 'unlisted' sets rate_per, which is not in epi_study_macro_keys",
    "shared": "study 'shared' is in both epi_studies and lungs",
    "copied": "study 'copied' is in the macro lungs twice",
}


def write_studies(project, text):
    (project.folder / "macros").mkdir(exist_ok=True)
    (project.folder / "macros" / "lungs.sql").write_text(f"{{% macro lungs() %}}{text}{{% endmacro %}}")


def modified(project):
    state = ["--state", str(project.folder / "before")]
    run = project.dbt("ls", "--select", "state:modified", "--output", "name", *state)
    assert run.success, run.errors
    return {name for line in run.log.splitlines() if (name := line.split()[-1]).isidentifier() and "epi__" in name}


@pytest.fixture(scope="module")
def project(new_project):
    weights = table("age_from,population\n0,3\n50,1", age_from=int, population=int)
    project = new_project(variables=VARIABLES, tables=three_people() | {"weights": weights}, with_dbt=True)
    write_studies(project, ASTHMA)
    project.checked = project.dbt("run-operation", "dbt_epi.check_config", "--write-json")
    assert project.checked.success, project.checked.errors
    (project.folder / "before").mkdir()
    (project.folder / "target" / "manifest.json").rename(project.folder / "before" / "manifest.json")
    return project


def test_the_check_names_the_studies_and_builds_nothing(project):
    assert "the studies: shared, asthma." in project.checked.log
    assert (
        project.query("select 1 from information_schema.tables where table_name like '%epi\\_\\_%' escape '\\'") == []
    )


def test_the_docs_show_only_the_results_and_no_empty_one_is_tested(project):
    nodes = json.loads((project.folder / "before" / "manifest.json").read_text(encoding="utf-8"))["nodes"].values()
    models = [node for node in nodes if (node["package_name"], node["resource_type"]) == ("dbt_epi", "model")]
    assert {(node["name"].split("_")[0], node["docs"]["show"]) for node in models} == {
        ("stg", False),
        ("int", False),
        ("epi", True),
    }
    assert "epi__rate_trend" not in {node["name"] for node in models}
    tested = {node["attached_node"] for node in nodes if node["resource_type"] == "test" and node["config"]["enabled"]}
    assert "model.dbt_epi.epi__standardized_rate" in tested
    assert "model.dbt_epi.epi__rate_comparison" not in tested


def test_all_that_comes_after_one_feed_is_the_whole_package(project):
    manifest = json.loads((project.folder / "before" / "manifest.json").read_text(encoding="utf-8"))
    models = {name for name in manifest["nodes"] if name.startswith("model.dbt_epi.")}
    reached = ["model.user.diagnoses"]
    for name in reached:
        reached += [child for child in manifest["child_map"][name] if child not in reached]
    assert models - set(reached) == set()


def test_an_edit_of_a_teams_file_is_modified_checked_and_built(project):
    write_studies(project, EDITED)
    assert modified(project) == {"stg_epi__studies", "int_epi__standard_weights"}
    errors = project.dbt("run-operation", "dbt_epi.check_config").errors
    assert [mistake for mistake in MISTAKES.values() if mistake not in errors] == []

    project.build("epi__standardized_rate", with_tests=False)
    # One event in the 60 days at risk of the one person over 50, who has a quarter of the weight.
    assert project.row("epi__standardized_rate")["rate"] == pytest.approx(100_000 * 365.25 / 60 / 4)
    assert {row["study"] for row in project.rows("epi__data_issues", issue="study_skipped")} == set(MISTAKES)


@pytest.mark.parametrize(
    ("edit", "is_seen"),
    [
        ({"epi_as_of_date": "2020-01-01", "epi_only_studies": ["asthma"]}, False),
        ({"epi_studies": {"shared": {"intervals": ["year"]}}}, True),
        ({"epi_subjects": "{{ ref('enrolment') }}"}, True),
    ],
    ids=["another night", "a study", "a table"],
)
def test_an_edit_of_a_variable_is_modified_and_another_night_is_not(project, edit, is_seen):
    write_studies(project, ASTHMA)
    project.set_variables(VARIABLES | edit)
    assert modified(project) == ({"stg_epi__studies"} if is_seen else set())
