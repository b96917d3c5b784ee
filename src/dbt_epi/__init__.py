"""The command line of dbt_epi: it loads files, runs the dbt package and presents its tables."""
