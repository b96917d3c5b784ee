dbt_epi_demo:
  target: duckdb
  outputs:
    duckdb:
      type: duckdb
      path: demo.duckdb
      threads: 2
