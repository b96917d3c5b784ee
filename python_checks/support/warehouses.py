"""The engines that the tests run on: each starts itself, loads a data frame and answers a query."""

import os
from contextlib import ExitStack, closing
from copy import copy

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
import servers


def as_arrow(frame):
    """Wholly null columns become integers, as they do in a dbt seed."""
    table = pa.Table.from_pandas(frame, preserve_index=False)
    fields = [field.with_type(pa.int32()) if pa.types.is_null(field.type) else field for field in table.schema]
    return table.cast(pa.schema(fields))


def as_records(cursor):
    if cursor.description is None:
        return []
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


def column_type(arrow_type, text="text"):
    kinds = {
        pa.types.is_boolean: "boolean",
        pa.types.is_integer: "bigint",
        pa.types.is_floating: "double precision",
        pa.types.is_decimal: "decimal(38, 9)",
        pa.types.is_date: "date",
        pa.types.is_timestamp: "timestamp",
    }
    return next((name for matches, name in kinds.items() if matches(arrow_type)), text)


class DuckDB:
    name = "duckdb"

    def __init__(self, folder):
        self.folder = folder

    def path(self, schema):
        return str(self.folder / f"db_{schema}.duckdb")

    def target(self, schema):
        return {"type": "duckdb", "path": self.path(schema), "schema": schema, "threads": 2, "keep_open": False}

    def connect(self, schema):
        return duckdb.connect(self.path(schema))

    def load(self, schema, name, frame):
        with self.connect(schema) as connection:
            connection.register("frame", as_arrow(frame))
            connection.execute(f"create schema if not exists {schema}")
            connection.execute(f"create or replace table {schema}.{name} as select * from frame")

    def query(self, schema, sql):
        with self.connect(schema) as connection:
            return as_records(connection.execute(sql))

    def stop(self):
        pass


class DuckDBInMemory(DuckDB):
    """One project's database, until dbt needs its file. Opening and writing that takes longer than most queries."""

    def __init__(self, folder):
        super().__init__(folder)
        self.database = duckdb.connect()

    def connect(self, schema):
        return self.database.cursor()

    def stored(self, schema):
        self.database.execute(f"attach '{self.path(schema)}' as stored; copy from database memory to stored")
        self.database.close()
        return DuckDB(self.folder)


class PostgreSQL:
    name = "postgres"

    def __init__(self, folder):
        self.running = ExitStack()
        self.login = self.running.enter_context(servers.postgres())

    def target(self, schema):
        return {"type": "postgres", **self.login, "schema": schema, "threads": 2}

    def connect(self):
        import psycopg2

        connection = psycopg2.connect(**self.login)
        connection.autocommit = True
        return closing(connection)

    def load(self, schema, name, frame):
        from psycopg2.extras import execute_values

        table = as_arrow(frame)
        columns = ", ".join(f'"{field.name}" {column_type(field.type)}' for field in table.schema)
        with self.connect() as connection, connection.cursor() as cursor:
            cursor.execute(f"create schema if not exists {schema}")
            cursor.execute(f"drop table if exists {schema}.{name} cascade")
            cursor.execute(f"create table {schema}.{name} ({columns})")
            rows = [tuple(row.values()) for row in table.to_pylist()]
            execute_values(cursor, f"insert into {schema}.{name} values %s", rows, page_size=5000)
            cursor.execute(f"analyze {schema}.{name}")

    def query(self, schema, sql):
        with self.connect() as connection, connection.cursor() as cursor:
            cursor.execute(sql)
            return as_records(cursor)

    def stop(self):
        self.running.close()


class Spark:
    """One local session, which dbt shares because it runs in this process."""

    name = "spark"

    def __init__(self, folder):
        from pyspark.sql import SparkSession

        os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
        self.folder = folder
        settings = {
            "spark.sql.shuffle.partitions": "2",
            "spark.ui.enabled": "false",
            "spark.ui.showConsoleProgress": "false",
            "spark.driver.memory": "4g",
            "spark.sql.ui.explainMode": "simple",
            "spark.sql.warehouse.dir": str(folder / "warehouse"),
            # On small tables most of the time would go into compiling, and into planning again after each stage.
            "spark.driver.extraJavaOptions": f"-Dderby.system.home={folder} -XX:TieredStopAtLevel=1 "
            "-XX:ReservedCodeCacheSize=512m -XX:+UseParallelGC -Xms3g",
            "spark.sql.codegen.wholeStage": "false",
            "spark.sql.codegen.factoryMode": "NO_CODEGEN",
            "spark.sql.adaptive.enabled": "false",
            "spark.sql.artifact.isolation.enabled": "false",
        }
        self.session = SparkSession.builder.master("local[2]").config(map=settings).enableHiveSupport().getOrCreate()
        self.session.sparkContext.setLogLevel("ERROR")

    def target(self, schema):
        return {"type": "spark", "method": "session", "host": "localhost", "schema": schema}

    def load(self, schema, name, frame):
        file = self.folder / f"{schema}.{name}.parquet"
        pq.write_table(as_arrow(frame), file, coerce_timestamps="us")
        self.session.sql(f"create schema if not exists {schema}")
        self.session.read.parquet(str(file)).write.mode("overwrite").saveAsTable(f"{schema}.{name}")

    def query(self, schema, sql):
        return [row.asDict() for row in self.session.sql(sql).collect()]

    def stop(self):
        self.session.stop()


class LoadedByInserts:
    """For engines that take rows only as SQL. Each value travels as text, and is cast to its column's type."""

    def load(self, schema, name, frame):
        table = as_arrow(frame)
        types = [column_type(field.type, "varchar") for field in table.schema]
        columns = ", ".join(
            f"{self.column(field)} {kind}" for field, kind in zip(table.column_names, types, strict=True)
        )
        self.query(schema, f"create schema if not exists {schema}")
        self.query(schema, f"drop table if exists {schema}.{name}")
        self.query(schema, f"create table {schema}.{name} ({columns})")
        casts = ", ".join(f"cast(c{index} as {kind})" for index, kind in enumerate(types))
        names = ", ".join(f"c{index}" for index in range(len(types)))
        for batch in table.to_batches(max_chunksize=1000):
            rows = [
                ", ".join("null" if value is None else self.literal(str(value)) for value in row.values())
                for row in batch.to_pylist()
            ]
            values = ", ".join(f"({row})" for row in rows)
            self.query(schema, f"insert into {schema}.{name} select {casts} from (values {values}) as given ({names})")

    def stop(self):
        self.running.close()


class Trino(LoadedByInserts):
    name = "trino"

    def __init__(self, folder):
        self.running = ExitStack()
        self.login = self.running.enter_context(servers.trino())

    def on_iceberg(self):
        other = copy(self)
        other.login = self.login | {"database": "iceberg"}
        return other

    def target(self, schema):
        return {**self.login, "schema": schema, "threads": 2}

    def column(self, name):
        return f'"{name}"'

    def literal(self, text):
        return "'" + text.replace("'", "''") + "'"

    def query(self, schema, sql):
        from trino.dbapi import connect

        login = {key: self.login[key] for key in ("host", "port", "user")}
        with connect(**login, catalog=self.login["database"]) as connection:
            cursor = connection.cursor().execute(sql)
            rows = cursor.fetchall()
            return [dict(zip((column[0] for column in cursor.description or []), row, strict=False)) for row in rows]


class SnowflakeEmulator(LoadedByInserts):
    name = "snowflake"

    def __init__(self, folder):
        self.running = ExitStack()
        self.login = self.running.enter_context(servers.snowflake_emulator())

    def target(self, schema):
        return {"type": "snowflake", **self.login, "schema": schema, "threads": 1, "connect_retries": 0}

    def column(self, name):
        return f'"{name.upper()}"'

    def literal(self, text):
        return "'" + text.replace("\\", "\\\\").replace("'", "''") + "'"

    def query(self, schema, sql):
        from snowflake.connector import connect

        with connect(**self.login, schema=schema) as connection:
            rows = as_records(connection.cursor().execute(sql))
        return [{name.lower(): value for name, value in row.items()} for row in rows]


WAREHOUSES = {warehouse.name: warehouse for warehouse in (DuckDB, PostgreSQL, Spark, Trino, SnowflakeEmulator)}
