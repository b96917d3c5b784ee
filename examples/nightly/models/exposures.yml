exposures:
  - name: surveillance_dashboard
    type: dashboard
    description: Monthly rates and prevalence for the clinic.
    owner:
      name: Surveillance team
    depends_on:
      - ref('monthly_rates')
      - ref('dbt_epi', 'epi__point_prevalence')
