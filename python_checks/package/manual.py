"""Reads the examples out of the manual."""

import re

import yaml
from projects import PACKAGE


def page(path):
    return (PACKAGE / path).read_text(encoding="utf-8")


def blocks(path, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", page(path), re.DOTALL | re.MULTILINE)
    return [yaml.safe_load(block) for block in found] if language == "yaml" else found
