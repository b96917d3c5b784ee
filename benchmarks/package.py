"""Times a whole dbt command, start-up and parsing included, in a new project that installs the package."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import yaml
from engines import Engine
from workloads import HERE, TABLES, Timing, Workload


def write_project(folder: Path, workload: Workload, engine: Engine) -> None:
    (folder / "models").mkdir()
    (folder / "dbt_packages").mkdir()
    (folder / "dbt_packages" / "dbt_epi").symlink_to(HERE.parent)
    source = {"name": "cohort", "tables": [{"name": table} for table in TABLES], **engine.source}
    files = {
        "dbt_project.yml": {"name": "benchmark", "profile": "benchmark", "vars": workload.variables()},
        "packages.yml": {"packages": [{"local": str(HERE.parent)}]},
        "profiles.yml": {"benchmark": {"target": "only", "outputs": {"only": engine.target}}},
        "models/sources.yml": {"sources": [source]},
    }
    for name, content in files.items():
        (folder / name).write_text(yaml.safe_dump(content))


def print_profile(folder: Path, seconds: float, peak_kilobytes: int) -> None:
    results = json.loads((folder / "target" / "run_results.json").read_text())
    slowest = sorted(results["results"], key=lambda result: -result["execution_time"])[:8]
    nodes = ", ".join(f"{node['unique_id'].split('.')[2]} {node['execution_time']:.1f}" for node in slowest)
    start_up = seconds - results["elapsed_time"]
    # A child process's peak starts from its parent's size, so it is an upper bound.
    print(f"    peak <= {peak_kilobytes / 2**20:.1f} GiB; start-up and parsing {start_up:.1f} s; slowest: {nodes}")


def time_dbt(command: str, workload: Workload, engine: Engine) -> Timing:
    with tempfile.TemporaryDirectory() as name, tempfile.TemporaryFile("w+") as log:
        folder = Path(name)
        write_project(folder, workload, engine)
        dbt = Path(sys.executable).with_name("dbt")
        started = time.perf_counter()
        process = subprocess.Popen(
            [dbt, command], cwd=folder, stdout=log, stderr=log, env={**os.environ, "DO_NOT_TRACK": "1"}
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        if status != 0:
            log.seek(0)
            sys.exit(log.read())
        print(f"  dbt {command} on {engine.target['type']}: {seconds:.1f} s")
        print_profile(folder, seconds, usage.ru_maxrss)
    events, person_days = engine.first_row(
        "select sum(events), sum(person_days) from {rates} where study = 'study_0' and stratified_by <> 'overall'"
    )
    return Timing(seconds, int(events), int(person_days))
