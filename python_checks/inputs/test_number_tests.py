"""Text in a column that a `where` tests as a number."""

from small_tables import table

HIGH = {"result": {"at_least": 6.5}}
TABLES = {
    "people": """
        id,entered,left,weight,score
        1,2019-01-01,2019-12-31,70,high
        2,2019-01-01,2019-12-31,heavy,low
        3,2019-01-01,2019-12-31,80,9
    """,
    "labs": """
        subject_id,condition,onset_date,result,unit
        1,a1c,2019-02-01,7,%
        1,a1c,2019-03-01,>14,%
        3,a1c,2019-03-01,<4,%
        3,a1c,2019-04-01,,%
        3,a1c,2019-05-01,>130,mmol
        3,culture,2019-05-01,positive,%
    """,
    "lists": "code,version\na1c,2\nculture,draft",
}
VARIABLES = {
    "epi_min_cell_count": 5,
    "epi_cohort": {
        "from": "people",
        "id": "id",
        "entry": "entered",
        "exit": "left",
        "where": {"weight": {"above": 0}},
        "death": {"where": {"score": {"above": 5}}},
    },
    "epi_episodes": [
        "labs",
        {"from": "labs", "condition": "raised", "where": HIGH | {"condition": ["a1c"], "unit": ["%"]}},
    ],
    "epi_definitions": {
        "diabetes": {"codes": ["a1c", "culture"], "except": ["culture"], "rules": [{"where": HIGH}]},
        "named": {"codes": ["a1c"], "rules": [{"where": HIGH}, {"where": {"result": [">14", ">130", "<4"]}}]},
        "infected": {"codes": ["a1c"], "near": {"codes": ["culture"], "where": HIGH}},
        "listed": {"codes": {"from": "lists", "where": {"version": {"at_least": 2}}}},
    },
}


def test_each_where_says_how_many_of_its_own_rows_it_loses(new_project):
    project = new_project(variables=VARIABLES, tables={name: table(text) for name, text in TABLES.items()})
    rows = project.build("int_epi__checked_studies", with_tests=False).rows("epi__data_issues", issue="not_a_number")
    expected = [
        ("subjects", None, "epi_cohort", "1 row whose weight", "heavy"),
        ("subjects", None, "epi_cohort, death", "1 row whose score", "high"),
        ("episodes", None, "epi_episodes, table labs", "2 rows whose result", "<4 and >14"),
        ("definitions", "diabetes", "definition 'diabetes'", "3 rows whose result", "<4 and >14"),
        ("definitions", "infected", "definition 'infected', near", "1 row whose result", "positive"),
        ("definitions", "listed", "definition 'listed', codes", "1 row whose version", "draft"),
    ]
    assert sorted((row["detail"], row["input"], row["outcome"]) for row in rows) == sorted(
        (f"in {place}, where never fits {lost} is no number, such as {examples}", input, outcome)
        for input, outcome, place, lost, examples in expected
    )
    # Under disclosure control, only that table has the count and the values.
    assert "not_a_number in episodes" in project.last_run.log
    assert "is no number" not in project.last_run.log
