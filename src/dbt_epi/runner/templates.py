"""Jinja as dbt sets it up. The package's templates are compiled once, and kept in the user's cache."""

import hashlib
from functools import cache, lru_cache
from typing import Any

import jinja2
from jinja2.sandbox import SandboxedEnvironment
from jinja2.utils import missing

from dbt_epi.cache import CompiledTemplates
from dbt_epi.errors import UserError


class Unsupported(UserError):
    def __init__(self, part: str) -> None:
        super().__init__(f"The Jinja uses `{part}`, which dbt_epi does not have when it runs without dbt.")


class _Undefined(jinja2.Undefined):
    """As lenient as dbt's about keys and arguments. But an unknown name may be one of dbt's, so it is never empty."""

    def __init__(self, hint: str | None = None, obj: Any = missing, name: str | None = None, **more: Any) -> None:
        if hint is None and obj is missing and name is not None:
            raise Unsupported(name)
        super().__init__(hint, obj, name, **more)


def _like_dbts(kind: type[jinja2.Environment], **options: Any) -> jinja2.Environment:
    environment = kind(extensions=["jinja2.ext.do", "jinja2.ext.loopcontrols"], undefined=_Undefined, **options)
    environment.filters |= dict.fromkeys(["as_bool", "as_native", "as_number", "as_text"], lambda value: value)
    return environment


_sources: dict[str, str] = {}


@cache
def _own_environment() -> jinja2.Environment:
    loader = jinja2.FunctionLoader(_sources.get)
    return _like_dbts(jinja2.Environment, loader=loader, bytecode_cache=CompiledTemplates())


@cache
def own_template(source: str) -> jinja2.Template:
    name = hashlib.sha256(source.encode()).hexdigest()
    _sources[name] = source
    return _own_environment().get_template(name)


@cache
def _sandbox() -> jinja2.Environment:
    return _like_dbts(SandboxedEnvironment)


@lru_cache
def users_template(source: str) -> jinja2.Template:
    """For Jinja in the variables, which runs in a sandbox as it does in dbt, and is never written to disk."""
    return _sandbox().from_string(source)


def builtins() -> dict[str, Any]:
    """Jinja's own names, such as range and dict."""
    return dict(_sandbox().globals) | {"range": range}
