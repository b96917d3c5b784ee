"""Reads the dbt package that goes with this command. Each part is read once, when it is first needed."""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import yaml

NAME = "dbt_epi"
MACRO_START = re.compile(r"\{%-? (macro|test) (\w+)(?=\()")
MACRO_END = re.compile(r"\{%(-?) end(?:macro|test) -?%\}")
DOCS = re.compile(r"\{% docs (\w+) %\}(.*?)\{% enddocs %\}", re.DOTALL)
DOC_CALL = re.compile(r"\{\{ doc\('(\w+)'\) \}\}")
# Jinja exports no name that starts with an underscore, so each macro is a template of its own, under this name.
MACRO_NAME = "body"


@dataclass(frozen=True)
class ModelFile:
    sql: str
    settings: list[tuple[str, Any]]  # from dbt_project.yml, the outermost folder's first


def package_folder() -> Path:
    """Inside the installed wheel, or the checkout's root for an editable install."""
    here = Path(__file__).resolve().parent.parent
    carried = here / "dbt_package"
    return carried if carried.is_dir() else here.parent.parent


def _texts(folder: str, pattern: str) -> dict[Path, str]:
    root = package_folder() / folder
    return {file.relative_to(root): file.read_text(encoding="utf-8") for file in sorted(root.rglob(pattern))}


def _yaml(text: str) -> Any:
    return yaml.load(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))


@cache
def project() -> dict[str, Any]:
    return dict(_yaml((package_folder() / "dbt_project.yml").read_text(encoding="utf-8")))


@cache
def macros() -> dict[str, str]:
    """The source of each. As in dbt, a generic test is a macro whose name starts with test_."""
    found: dict[str, str] = {}
    for text in [*_texts("macros", "*.sql").values(), *_texts("tests/generic", "*.sql").values()]:
        for name, rest in _blocks(text):
            if name in found:
                raise ValueError(f"The package has two macros named {name}.")
            found[name] = f"{{% macro {MACRO_NAME}{rest}{{% endmacro %}}"
    return found


def _blocks(text: str) -> Iterator[tuple[str, str]]:
    """`{%- endmacro` strips the space before it, which must stay stripped under the plain tag."""
    for start, end in zip(MACRO_START.finditer(text), MACRO_END.finditer(text), strict=True):
        rest = text[start.end() : end.start()]
        yield f"test_{start[2]}" if start[1] == "test" else start[2], rest.rstrip() if end[1] else rest


@cache
def models() -> dict[str, ModelFile]:
    return {path.stem: ModelFile(sql, _settings(path)) for path, sql in _texts("models", "*.sql").items()}


def _settings(path: Path) -> list[tuple[str, Any]]:
    levels = [project()["models"][NAME]]
    for part in path.with_suffix("").parts:
        levels.append(levels[-1].get(part, {}))
    return [(key[1:].replace("-", "_"), value) for level in levels for key, value in level.items() if key[0] == "+"]


@cache
def properties(model: str) -> dict[str, Any]:
    """What the YAML files say of a model: its description, columns and data tests."""
    for text in _property_files():
        if f"- name: {model}\n" in text:
            return dict(_described(_models_in(text)[model]))
    return {}


@cache
def _property_files() -> list[str]:
    return list(_texts("models", "*.yml").values())


@cache
def _models_in(text: str) -> dict[str, Any]:
    return {model["name"]: model for model in _yaml(text)["models"]}


@cache
def _docs() -> dict[str, str]:
    return {name: body.strip() for text in _texts("models", "*.md").values() for name, body in DOCS.findall(text)}


def _described(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _described(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_described(item) for item in value]
    return DOC_CALL.sub(lambda call: _docs()[call[1]], value) if isinstance(value, str) else value


def own_words(message: str) -> str:
    """What the package says, without its name, or dbt's account of where it was raised."""
    message = re.split(r"\n\s*(?:> in |> called by |compiled code at )", message)[0]
    if (start := re.search(rf"^ *{NAME}:", message, re.MULTILINE)) is None:
        return message.strip()
    return textwrap.dedent(message[start.start() :]).removeprefix(f"{NAME}:").strip()
