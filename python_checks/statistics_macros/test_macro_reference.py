"""Runs the examples of docs/macros.md, and compares them with the results printed under them."""

import re

import pytest
from doc_pages import Section, as_printed, page
from projects import PACKAGE

PAGE = page("docs/macros.md")
EXAMPLES = Section("macros", PAGE).queries


@pytest.fixture(scope="module")
def project(new_project):
    return new_project(models={f"example_{index}": sql for index, (sql, _) in enumerate(EXAMPLES)}).build()


def test_every_public_macro_is_described_and_has_an_example():
    source = "".join(file.read_text(encoding="utf-8") for file in (PACKAGE / "macros" / "statistics").rglob("*.sql"))
    signatures = dict(re.findall(r"{% macro ([a-z]\w*)\(\s*(.*?)\s*\) -?%}", source, re.DOTALL))
    assert set(re.findall(r"dbt_epi\.(\w+)\(", "".join(sql for sql, _ in EXAMPLES))) == set(signatures)
    assert [name for name, arguments in signatures.items() if f"`{name}({arguments})`" not in PAGE] == []
    assert len(EXAMPLES) == PAGE.count("```sql")


@pytest.mark.parametrize("index", range(len(EXAMPLES)))
def test_an_example_gives_the_printed_result(project, index):
    _, printed = EXAMPLES[index]
    rows = project.query(f"select {', '.join(printed[0])} from {{schema}}.example_{index} order by 1")
    for row, line in zip(rows, printed, strict=True):
        assert {column: as_printed(row[column], cell) for column, cell in line.items()} == line
