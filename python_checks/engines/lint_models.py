"""Runs sqlfluff on every model. It reads only the models that are switched on, and they ask the database for the
columns of their inputs, so it is run on built copies of the package that between them use every feature."""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml
from every_feature import COHORT, WAREHOUSE, cohort_tables, warehouse_tables
from projects import PACKAGE
from real_dbt import DBT

PARTS = ("dbt_project.yml", "macros", "models", "seeds", "tests")
SQLFLUFF = [sys.executable, "-c", "import gc; gc.set_threshold(500_000); from sqlfluff.cli.commands import cli; cli()"]
# sqlfluff reports nothing in what a macro writes, but takes as long to read it. So the copy's macros write less.
ONE_ROW = """
{% macro duckdb__epi_values(rows, alias, columns) -%}
    {{ dbt_epi.default__epi_values(rows[:1], alias, columns) }}
{%- endmacro %}
"""


def lint(variables, tables, models):
    """Returns those of the models that the variables switch off."""
    with tempfile.TemporaryDirectory() as name:
        copy = Path(name)
        for part in (*PARTS, "profiles.yml", ".sqlfluff"):
            (shutil.copytree if (PACKAGE / part).is_dir() else shutil.copy)(PACKAGE / part, copy / part)
        settings = yaml.safe_load((PACKAGE / "dbt_project.yml").read_text(encoding="utf-8"))
        (copy / "dbt_project.yml").write_text(yaml.safe_dump(settings | {"vars": variables}), encoding="utf-8")
        for table, frame in tables.items():
            frame.to_csv(copy / "seeds" / f"{table}.csv", index=False)
        engines = copy / "macros" / "engines" / "engines.sql"
        engines.write_text(engines.read_text(encoding="utf-8").replace("'ephemeral'", "'view'"), encoding="utf-8")
        wanted = ["--select", "resource_type:seed", *(f"+{model.stem}" for model in models)]
        subprocess.run([*DBT, "build", "--quiet", "--exclude-resource-type", "test", *wanted], cwd=copy, check=True)
        results = json.loads((copy / "target" / "run_results.json").read_text(encoding="utf-8"))["results"]
        built = {result["unique_id"].rpartition(".")[2] for result in results}
        (copy / "macros" / "one_row.sql").write_text(ONE_ROW, encoding="utf-8")
        subprocess.run([*SQLFLUFF, "lint", *(model for model in models if model.stem in built)], cwd=copy, check=True)
        return [model for model in models if model.stem not in built]


if __name__ == "__main__":
    left = sorted(model.relative_to(PACKAGE) for model in (PACKAGE / "models").rglob("*epi__*.sql"))
    left = lint(WAREHOUSE, warehouse_tables(), left)
    if left := lint(COHORT, cohort_tables(), left):
        sys.exit(f"No build has these models, so they were not linted: {', '.join(model.stem for model in left)}")
