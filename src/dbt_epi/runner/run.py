"""One run of the package's models. A `ref` builds its model when first met, so only what is asked for is built."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import duckdb
import jinja2

from dbt_epi.runner import package
from dbt_epi.runner.context import PROJECT, PackageError, Part, base_context
from dbt_epi.runner.database import Database, Relation
from dbt_epi.runner.nodes import HOOKS, KEPT, Config, Node, SwitchedOff
from dbt_epi.runner.templates import Unsupported, own_template, users_template

# Mistakes in the settings come before all else, and the data issues are there to explain why the gate stopped a run.
FIRST = ("stg_epi__studies", "epi__data_issues", "epi__studies")


class _Skipped(Exception):
    """A model that this one needs has failed."""


class Run:
    def __init__(
        self,
        connection: duckdb.DuckDBPyConnection,
        variables: Mapping[str, Any],
        sources: Mapping[tuple[str, str], Relation],
        schema: str = "main",
        with_comments: bool = True,
        users_model: Callable[[str], Relation] | None = None,
        users_names: Collection[str] = (),
    ) -> None:
        """`sources` are what `source()` finds, and `users_model` answers a `ref` to one of `users_names`."""
        self.built: dict[str, Node] = {}
        self.failures: dict[str, str] = {}  # by model. Those that come after one are left out, as in dbt
        self.said: list[str] = []
        self.database = Database(connection)
        self._sources, self._users_model = sources, users_model
        self._on_built: Callable[[], None] = lambda: None
        self._context = base_context(variables, self.render, self.said.append)
        self._context |= self.database.in_context(self._context)
        self._context |= {"execute": True, "ref": self._ref, "source": self._source, "selected_resources": []}
        self._context |= {
            "model": Part("model", name=PROJECT, depends_on=None),
            "this": PROJECT,
            "builtins": {"ref": self._ref},
        }
        self.macros = self._context[package.NAME]
        self._folder_value = cache(lambda text: own_template(text).render(self._context))
        self._nodes = {
            name: Node(name, schema, self._folder_settings(file, with_comments), self._parse)
            for name, file in package.models().items()
        }
        self._users_nodes = {
            f"model.{PROJECT}.{name}": {"name": name, "resource_type": "model", "package_name": PROJECT}
            for name in users_names
        }
        self._context["graph"] = {
            "nodes": {node.unique_id: node for node in self._nodes.values()} | self._users_nodes,
            "sources": {f"source.{PROJECT}.{'.'.join(key)}": _source_node(*key, sources[key]) for key in sources},
        }

    def enabled(self) -> list[str]:
        return [name for name, node in self._nodes.items() if node.config["enabled"]]

    def build_all(self, on_step: Callable[[int, int], None] = lambda done, total: None) -> None:
        """Only such a run adds to the history, and counts as finished in the log of runs."""
        nodes = [self._nodes[name] for name in self.enabled()]
        self._context["graph"]["nodes"] = {node.unique_id: node for node in nodes} | self._users_nodes
        self._context["selected_resources"] = [node.unique_id for node in nodes]
        self._on_built = lambda: on_step(len(self.built), len(nodes))
        self.build(*(node.name for node in nodes))
        results = [{"status": "success", "node": node} for node in self.built.values()]
        with suppress(_Skipped), self._errors_of("the end of the run"), self._with(results=results):
            self._run_hook(package.project()["on-run-end"])

    def build(self, *names: str) -> None:
        for name in (*FIRST, *names):
            with suppress(_Skipped):
                self._build(self._nodes[name])

    def failed_tests(self) -> list[str]:
        """Runs the data tests of the models that were built."""
        failed = []
        for name, node in self.built.items():
            for entry in package.properties(name).get("data_tests", []):
                ((kind, test),) = entry.items()
                macro = getattr(self.macros, f"test_{kind.removeprefix(f'{package.NAME}.')}")
                with suppress(_Skipped), self._errors_of(test["name"]):
                    sql = macro(node.relation, **test.get("arguments", {}))
                    failed += [test["name"]] * len(self.database.execute(f"select 1 from (\n{sql}\n) limit 1"))
        return failed

    def comments(self, name: str, relation: Relation) -> str:
        """The statements that describe a copy of a model, and its columns."""
        persisted = Part("config", persist_relation_docs=lambda: True, persist_column_docs=lambda: True)
        with self._as(self.built[name]), self._with(config=persisted):
            return str(self.macros._comments(relation))

    def render(self, text: str) -> str:
        try:
            return users_template(text).render(self._context) if "{" in text else text
        except jinja2.TemplateError as error:
            raise PackageError(f"The Jinja in {text} can't be rendered: {error}") from error

    def _folder_settings(self, file: package.ModelFile, with_comments: bool) -> Config:
        settings = Config(with_comments)
        for key, value in file.settings:
            is_template = key not in HOOKS and isinstance(value, str) and "{" in value
            settings(**{key: self._folder_value(value) if is_template else value})
        return settings

    def _ref(self, *names: str) -> Relation:
        if len(names) == 1 and names[0] in self._nodes:
            node = self._nodes[names[0]]
            return self._build(node) if self._context["execute"] else node.relation
        if self._users_model is None:
            raise PackageError(f"There is no table {names[-1]}.")
        return self._users_model(names[-1]) if self._context["execute"] else Relation(PROJECT, names[-1])

    def _source(self, source: str, table: str) -> Relation:
        if (source, table) not in self._sources:
            raise PackageError(f"There is no table {table}.")
        return self._sources[source, table]

    def _parse(self, node: Node) -> None:
        with suppress(SwitchedOff), self._as(node), self._with(execute=False):
            own_template(package.models()[node.name].sql).render(self._context)

    def _build(self, node: Node) -> Relation:
        if node.name in self.built:
            return node.relation
        if node.name in self.failures:
            raise _Skipped
        with self._errors_of(node.name), self._as(node):
            sql = own_template(package.models()[node.name].sql).render(self._context)
            for hook in node.settings.get("pre_hook"):
                self._run_hook(hook)
            self._store(node, sql)
            for hook in node.settings.get("post_hook"):
                self._run_hook(hook)
        self.built[node.name] = node
        self._on_built()
        return node.relation

    def _store(self, node: Node, sql: str) -> None:
        if node.settings.get("materialized") == KEPT:
            with self._with(sql=sql):
                self.macros._keep(node.relation, None)
        else:
            self.database.create(node.relation, sql)
            if node.settings.persist_relation_docs():
                self.database.execute(self.macros._comments(node.relation))

    def _run_hook(self, hook: str) -> None:
        if sql := own_template(hook).render(self._context).strip():
            self.database.execute(sql)

    def _as(self, node: Node) -> Any:
        return self._with(model=node, config=node.settings, this=node.relation)

    @contextmanager
    def _with(self, **names: Any) -> Iterator[None]:
        before = {name: self._context[name] for name in names if name in self._context}
        self._context.update(names)
        try:
            yield
        finally:
            self._context.update(before)

    @contextmanager
    def _errors_of(self, place: str) -> Iterator[None]:
        try:
            yield
        except SwitchedOff:
            raise Unsupported(f"ref('{place}'), which is switched off") from None
        except (PackageError, duckdb.Error) as error:
            opening = "" if isinstance(error, PackageError) else f"The database stopped in {place}: "
            self.failures[place] = opening + str(error).partition("Stack Trace:")[0].strip()
            raise _Skipped from error


def _source_node(source: str, table: str, relation: Relation) -> dict[str, Any]:
    place = {"database": None, "schema": relation.schema, "identifier": relation.identifier}
    return {"source_name": source, "name": table, "meta": {}, "source_meta": {}, "config": {}, **place}
