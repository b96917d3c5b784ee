"""Database servers for the tests and the benchmark. Each listens on this machine only, and stops with its block."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

LOOPBACK = "127.0.0.1"


def postgres_programs() -> Path:
    """conda-forge puts them on the path, and Debian in a folder per version."""
    if on_path := shutil.which("initdb"):
        return Path(on_path).resolve().parent
    if found := sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda file: float(file.parts[-3])):
        return found[-1].parent
    raise SystemExit("PostgreSQL's initdb was not found. Install Debian's or conda-forge's package `postgresql`.")


@contextmanager
def postgres() -> Iterator[dict[str, Any]]:
    """Yields the login, as both psycopg2 and a dbt target take it."""
    programs = postgres_programs()
    # The server refuses to run as root.
    user = "nobody" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory(prefix="postgres-") as home:

        def call(program: str, *arguments: str) -> None:
            command = [str(programs / program), "-D", f"{home}/data", *arguments]
            subprocess.run(command, user=user, cwd=home, check=True, stdout=subprocess.DEVNULL)

        if user:
            shutil.chown(home, user)
        call("initdb", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--locale=C.UTF-8", "--no-sync")
        call("pg_ctl", "-w", "-l", f"{home}/log", "-o", f"-k {home} -c listen_addresses= -c fsync=off", "start")
        try:
            yield {"host": home, "port": 5432, "user": "postgres", "password": "", "dbname": "postgres"}
        finally:
            call("pg_ctl", "-m", "immediate", "stop")


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        return int(probe.getsockname()[1])


@contextmanager
def serving(command: list[str], home: Path, ready: str) -> Iterator[None]:
    """Runs a server in `home`, from when its log says `ready` to the end of the block."""
    log = home / "server.log"
    with log.open("wb") as output, subprocess.Popen(command, cwd=home, stdout=output, stderr=output) as server:
        try:
            deadline = time.monotonic() + 600
            while ready not in log.read_text(errors="replace"):
                if server.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"{command[0]} did not start:\n{log.read_text(errors='replace')[-3000:]}")
                time.sleep(0.5)
            yield
        finally:
            server.kill()


def trino_prefix() -> Path:
    """The conda environment that holds the server and its Java."""
    prefix = Path(os.environ.get("TRINO_PREFIX") or Path(__file__).resolve().parents[2] / ".trino")
    if not (prefix / "opt" / "trino-server").is_dir():
        raise SystemExit(
            f"Trino was not found in {prefix}. Install it (1.4 GB) with\n"
            f"    micromamba create -y -p {prefix} -c conda-forge trino-server=434\n"
            "or set TRINO_PREFIX to a conda environment that has it."
        )
    return prefix


@contextmanager
def trino(is_for_benchmark: bool = False) -> Iterator[dict[str, Any]]:
    """Yields a dbt target, less its schema, on the catalog `memory`. The catalog `iceberg` keeps tables in files.

    For the benchmark it has more memory, Java's full compiler, and the catalog `files`, which reads Parquet.
    """
    prefix, port = trino_prefix(), free_port()
    installed = prefix / "opt" / "trino-server"
    with tempfile.TemporaryDirectory(prefix="trino-") as folder:
        home = Path(folder)
        settings: dict[str, dict[str, Any]] = {
            "config": {
                "node.environment": "test",
                "node.id": "one",
                "node.bind-ip": LOOPBACK,
                "node.internal-address": LOOPBACK,
                "http-server.http.port": port,
                "discovery.uri": f"http://{LOOPBACK}:{port}",
                "plugin.dir": home / "plugin",
                "web-ui.enabled": "false",
                # The default is 150. A query that nears it here could pass it in a larger project.
                "query.max-stage-count": 100,
                "task.concurrency": 2 if is_for_benchmark else 1,
                # On small tables, estimating their sizes takes longer than any choice of plan saves.
                "enable-stats-calculator": str(is_for_benchmark).lower(),
            },
            "catalog/memory": {"connector.name": "memory", "memory.max-data-per-node": "3GB"},
            "catalog/iceberg": {
                "connector.name": "iceberg",
                "iceberg.extended-statistics.enabled": "false",
                "iceberg.catalog.type": "TESTING_FILE_METASTORE",
                "hive.metastore.catalog.dir": (home / "tables").as_uri(),
            },
        }
        if is_for_benchmark:
            settings["config"]["query.max-memory-per-node"] = "4GB"
            settings["catalog/files"] = {
                "connector.name": "hive",
                "hive.metastore": "file",
                "hive.metastore.catalog.dir": (home / "files").as_uri(),
            }
        (home / "etc" / "catalog").mkdir(parents=True)
        for name, properties in settings.items():
            (home / "etc" / f"{name}.properties").write_text("".join(f"{k}={v}\n" for k, v in properties.items()))
        # With only these plugins, and only the quick compiler, it starts in a fraction of the time.
        (home / "plugin").mkdir()
        for plugin in {catalog["connector.name"] for name, catalog in settings.items() if name != "config"}:
            (home / "plugin" / plugin).symlink_to(installed / "plugin" / plugin)
        java = [str(prefix / "bin" / "java"), "-XX:ReservedCodeCacheSize=512m"]
        java += (
            ["-Xmx8g"] if is_for_benchmark else ["-Xmx4g", "-Xms4g", "-XX:TieredStopAtLevel=1", "-XX:+UseParallelGC"]
        )
        java += ["-Djdk.attach.allowAttachSelf=true", "-Dfile.encoding=UTF-8", "-Dconfig=etc/config.properties"]
        with serving([*java, "-cp", f"{installed}/lib/*", "io.trino.server.TrinoServer"], home, "SERVER STARTED"):
            yield {
                "type": "trino",
                "method": "none",
                "user": "epi",
                "host": LOOPBACK,
                "port": port,
                "database": "memory",
            }


@contextmanager
def snowflake_emulator() -> Iterator[dict[str, Any]]:
    """Yields the login of a fakesnow server, as both Snowflake's connector and a dbt target take it."""
    # Otherwise the connector looks for a cloud around it.
    os.environ["SNOWFLAKE_DISABLE_PLATFORM_DETECTION"] = "true"
    port = free_port()
    command = [sys.executable, "-m", "uvicorn", "snowflake_emulator:app", "--app-dir", str(Path(__file__).parent)]
    command += ["--host", LOOPBACK, "--port", str(port)]
    with tempfile.TemporaryDirectory(prefix="fakesnow-") as home, serving(command, Path(home), "Uvicorn running"):
        login = {"account": "fakesnow", "user": "fake", "password": "snow", "database": "db"}
        yield login | {"host": LOOPBACK, "port": port, "protocol": "http", "platform_detection_timeout_seconds": 0}
