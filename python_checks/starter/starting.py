"""Runs init on files that a test gives."""

import json

import jsonschema
from reading import write_files

from dbt_epi.config.epi_yml import parse_config
from dbt_epi.files.options import ReadOptions
from dbt_epi.starter.writing import write_starter


def start(folder, files):
    """What it wrote, and what it said. Whatever has no open question must fit the schema."""
    notices = []
    text = write_starter(write_files(folder, files), ReadOptions(), notices.append).read_text(encoding="utf-8")
    variables = parse_config(text, "epi.yml")
    if "FILL_IN" not in text:
        schema = text.splitlines()[0].removeprefix("# yaml-language-server: $schema=")
        jsonschema.validate(variables, json.loads((folder / schema).read_text(encoding="utf-8")))
    return variables, "\n".join(notices)
