"""The data of `dbt-epi demo`."""
