"""Runs `dbt-epi` in a process of its own, as a user does, and opens its report in a browser."""

import csv
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright


def dbt_epi(*arguments, cwd, fails=False, **environment):
    """Returns all that it printed."""
    command = [sys.executable, "-m", "dbt_epi", *map(str, arguments)]
    environment = os.environ | {"PYTHONUTF8": "1"} | environment
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8", check=False)
    printed = done.stdout + done.stderr
    assert (done.returncode != 0) == fails, printed
    assert "Traceback" not in printed, printed
    assert "not foreseen" not in printed, printed
    return printed


def csv_rows(path, **wanted):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [row for row in csv.DictReader(file) if all(row[column] == value for column, value in wanted.items())]


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def wait_for_charts(page):
    page.locator("details[open] .chart:not(.drawn)").last.wait_for(state="detached", timeout=120_000)


@contextmanager
def opened(report):
    """The report with its charts drawn, offline. Fails if it logs anything or asks for another file."""
    with sync_playwright() as playwright:
        found = [
            *map(shutil.which, ["chromium", "chromium-browser", "google-chrome"]),
            playwright.chromium.executable_path,
        ]
        program = next((path for path in found if path and Path(path).exists()), None)
        if program is None:
            pytest.skip("Needs Chromium: install it, or run `playwright install chromium`.")
        with playwright.chromium.launch(executable_path=program) as browser:
            page = browser.new_page(offline=True, viewport={"width": 1100, "height": 900})
            complaints, requests = [], []
            page.on("console", lambda message: complaints.append(message.text))
            page.on("pageerror", lambda error: complaints.append(str(error)))
            page.on("request", lambda request: requests.append(request.url))
            page.goto(report.as_uri())
            wait_for_charts(page)
            yield page
            assert complaints == []
            assert requests == [report.as_uri()]
