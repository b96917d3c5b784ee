"""The parts of dbt's Jinja context that reach the database: relations, `adapter`, `run_query` and `statement`."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

import duckdb

from dbt_epi.runner import package
from dbt_epi.runner.context import Context, Part
from dbt_epi.sql import identifier


@dataclass(frozen=True)
class Relation:
    schema: str
    identifier: str
    type: str = "table"

    @property
    def is_view(self) -> bool:
        return self.type == "view"

    def render(self) -> str:
        return f"{identifier(self.schema)}.{identifier(self.identifier)}"

    def without_identifier(self) -> str:
        return self.schema

    __str__ = render


class _Rows(list[tuple[Any, ...]]):
    @property
    def rows(self) -> "_Rows":
        return self


class Database:
    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection
        self._schemas: set[str] = set()
        self._thread = ThreadPoolExecutor(1)  # it ends when this is collected

    def execute(self, sql: str) -> _Rows:
        """In a thread of its own, as DuckDB may not look up from a long query to notice Ctrl-C."""
        answer = self._thread.submit(lambda: self._connection.execute(sql).fetchall())
        try:
            while not answer.done():  # a wait with no end can miss it too
                wait([answer], timeout=0.05)
            return _Rows(answer.result())
        finally:
            while not answer.done():
                self._connection.interrupt()
                wait([answer], timeout=0.05)

    def create(self, relation: Relation, sql: str) -> None:
        self.create_schema(relation.schema)
        self.execute(f"create or replace {relation.type} {relation} as (\n{sql}\n)")

    def create_schema(self, schema: str) -> None:
        if schema not in self._schemas:
            self._connection.execute(f"create schema if not exists {identifier(schema)}")
            self._schemas.add(schema)

    def find(self, database: str | None, schema: str, name: str) -> Relation | None:
        for kind in ("table", "view"):
            place = f"database_name = current_database() and schema_name = ? and {kind}_name = ?"
            if self._connection.execute(f"select 1 from duckdb_{kind}s() where {place}", [schema, name]).fetchall():
                return Relation(schema, name, kind)
        return None

    def columns(self, sql: str) -> list[Part]:
        found = self._connection.sql(sql)
        return [
            Part("column", name=name, dtype=str(kind)) for name, kind in zip(found.columns, found.types, strict=True)
        ]

    def in_context(self, context: Context) -> Context:
        def dispatch(name: str, namespace: str) -> Any:
            own = f"duckdb__{name}"
            return getattr(context[namespace], own if own in package.macros() else f"default__{name}")

        def statement(name: str, caller: Callable[[], str]) -> str:
            self.execute(caller())
            return ""

        def relation(schema: str, identifier: str, type: str, **unused: Any) -> Relation:
            return Relation(schema, identifier, type)

        adapter = Part(
            "adapter",
            dispatch=dispatch,
            get_column_schema_from_query=self.columns,
            get_relation=self.find,
            create_schema=self.create_schema,
            # There is no cache of relations, and each statement commits itself.
            cache_added=lambda relation: None,
            commit=lambda: None,
        )
        api = Part("api", Relation=Part("api.Relation", create=relation))
        return {"adapter": adapter, "api": api, "run_query": self.execute, "statement": statement}
