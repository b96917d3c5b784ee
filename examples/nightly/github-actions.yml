# Save as .github/workflows/nightly.yml. The runner keeps no files, so profiles.yml must point at a database server,
# and packages.yml at a git URL.
name: nightly
on:
  schedule:
    - cron: "30 2 * * *"
  workflow_dispatch:
concurrency: nightly
jobs:
  build:
    runs-on: ubuntu-latest
    env:
      DBT_ENV_SECRET_PASSWORD: ${{ secrets.WAREHOUSE_PASSWORD }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install 'dbt-core~=1.11.0' 'dbt-postgres~=1.11.0'
      - run: dbt deps
      - run: dbt source freshness
      - run: dbt build
