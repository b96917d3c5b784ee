"""A throwaway dbt project that installs the package, as a user's would."""

from pathlib import Path

import yaml
from real_dbt import run_dbt
from warehouses import DuckDBInMemory
from without_dbt import run_without_dbt

PACKAGE = Path(__file__).resolve().parents[2]


class Project:
    AS_VIEW = "{{ config(materialized='view') }}"

    def __init__(
        self, warehouse, folder, variables=None, tables=None, models=None, with_dbt=False, with_comments=False
    ):
        """`tables` maps a name to a data frame, which `ref(name)` then reads; `models` maps a name to its SQL.

        On DuckDB, `run` and `build` use the runner, unless `with_dbt` is set. The runner describes its tables, as
        dbt does, only `with_comments`.
        """
        self.with_comments = with_comments
        self.with_dbt = with_dbt or warehouse.name != "duckdb"
        self.warehouse = warehouse if self.with_dbt else DuckDBInMemory(warehouse.folder)
        self.folder, self.schema = folder, folder.name
        (folder / "models").mkdir()
        # In a project with no macro of its own, each adapter.dispatch raises and catches a costly error.
        (folder / "unused").mkdir()
        (folder / "unused" / "unused.sql").write_text("{% macro unused() %}{% endmacro %}")
        (folder / "dbt_packages").mkdir()
        (folder / "dbt_packages" / "dbt_epi").symlink_to(PACKAGE)
        self.write_yaml("packages.yml", {"packages": [{"local": str(PACKAGE)}]})
        target = warehouse.target(self.schema)
        if target["type"] == "duckdb":  # or dbt writes out and reopens the file whenever no model is running
            target["keep_open"] = True
        self.write_yaml("profiles.yml", {"user": {"target": "t", "outputs": {"t": target}}})
        self.set_variables(variables or {})
        for name, frame in (tables or {}).items():
            self.load(name, frame)
        for name, sql in (models or {}).items():
            self.write_model(name, sql)

    def write_yaml(self, name, content):
        (self.folder / name).write_text(yaml.safe_dump(content, sort_keys=False), encoding="utf-8")

    def write_model(self, name, sql):
        (self.folder / "models" / f"{name}.sql").write_text(sql, encoding="utf-8")

    def set_variables(self, variables, package_settings=None):
        models = {"user": {"+materialized": "table"}} | ({"dbt_epi": package_settings} if package_settings else {})
        settings = {"name": "user", "profile": "user", "macro-paths": ["macros", "unused"]}
        self.write_yaml("dbt_project.yml", settings | {"vars": variables, "models": models})

    def load(self, name, frame):
        self.warehouse.load(self.schema, f"raw_{name}", frame)
        self.write_model(name, f"{self.AS_VIEW} select * from {self.schema}.raw_{name}")

    def store(self):
        """Puts the tables where dbt's profile says that they are."""
        if isinstance(self.warehouse, DuckDBInMemory):
            self.warehouse = self.warehouse.stored(self.schema)

    def dbt(self, *arguments):
        """Run a dbt command. A failure is returned, not raised."""
        self.store()
        return run_dbt(*arguments, "--project-dir", str(self.folder), "--profiles-dir", str(self.folder))

    def run(self, *only, with_tests=False):
        """Builds the models named and what they need, or else all. A failure is returned, not raised."""
        if not self.with_dbt:
            return run_without_dbt(self, only, with_tests)
        command = ["build", "--exclude-resource-type", "seed"] if with_tests else ["run"]
        return self.dbt(*command, *(["--select", *(f"+{name}" for name in only)] if only else []))

    def build(self, *only, with_tests=True):
        self.last_run = self.run(*only, with_tests=with_tests)
        assert self.last_run.success, self.last_run.errors
        return self

    def query(self, sql):
        """Rows as dictionaries. `{schema}` in the query stands for the project's schema."""
        return self.warehouse.query(self.schema, sql.replace("{schema}", self.schema))

    def rows(self, model, **wanted):
        """The model's rows that have the wanted values."""
        rows = self.query(f"select * from {{schema}}.{model}")
        return [row for row in rows if all(row[column] == value for column, value in wanted.items())]

    def row(self, model, **wanted):
        rows = self.rows(model, **wanted)
        assert len(rows) == 1, f"{len(rows)} rows of {model} have {wanted}"
        return rows[0]
