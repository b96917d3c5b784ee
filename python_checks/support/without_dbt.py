"""Builds a test's project with the runner, which takes a second where dbt takes ten."""

import duckdb
import yaml
from real_dbt import Run as Outcome

from dbt_epi.runner.context import PackageError
from dbt_epi.runner.database import Relation
from dbt_epi.runner.run import Run
from dbt_epi.runner.templates import own_template


def run_without_dbt(project, only, with_tests):
    variables = yaml.safe_load((project.folder / "dbt_project.yml").read_text(encoding="utf-8"))["vars"]
    models = {file.stem: file.read_text(encoding="utf-8") for file in sorted((project.folder / "models").glob("*.sql"))}
    statuses = {}

    def users_model(name):
        sql = models[name].removeprefix(project.AS_VIEW)
        relation = Relation(project.schema, name, "table" if sql == models[name] else "view")
        if name not in statuses:
            # As in dbt, a model may call the private macros, which the sandbox for users' variables refuses.
            run.database.create(relation, own_template(sql).render(run._context))
            statuses[name] = "success"
        return relation

    with project.warehouse.connect(project.schema) as connection:
        users = {"users_model": users_model, "users_names": models}
        run = Run(connection, variables, sources_of(project), project.schema, project.with_comments, **users)
        if only:
            run.build(*only)
        elif run.macros._has("inputs"):
            run.build_all()
        errors = list(run.failures.values())
        for name in [] if only or errors else models:
            try:
                users_model(name)
            except (PackageError, duckdb.Error) as error:
                errors.append(str(error))
        errors += run.failed_tests() if with_tests and not errors else []
    statuses |= dict.fromkeys(run.built, "success") | dict.fromkeys(run.failures, "error")
    return Outcome(not errors, "\n".join(errors), "\n".join(run.said), statuses)


def sources_of(project):
    return {
        (source["name"], table["name"]): Relation(source["schema"], table.get("identifier", table["name"]))
        for file in (project.folder / "models").glob("*.yml")
        for source in yaml.safe_load(file.read_text(encoding="utf-8")).get("sources", [])
        for table in source["tables"]
    }
