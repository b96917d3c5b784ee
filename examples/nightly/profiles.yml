clinic:
  target: nightly
  outputs:
    nightly:
      type: duckdb
      path: clinic.duckdb
      threads: 2
