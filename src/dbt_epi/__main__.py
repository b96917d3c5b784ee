from dbt_epi.cli import main

main()
