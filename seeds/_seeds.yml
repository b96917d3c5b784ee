seeds:
  - name: epi__standard_populations
    description: "{{ doc('epi_standard_populations') }}"
    columns:
      - {name: standard, description: "{{ doc('epi_standard') }}"}
      - {name: age_from, description: "{{ doc('epi_band_age_from') }}"}
      - {name: population, description: "{{ doc('epi_band_population') }}"}
