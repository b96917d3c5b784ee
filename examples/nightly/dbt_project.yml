name: clinic
version: "1.0.0"
profile: clinic

flags:
  send_anonymous_usage_stats: false

vars:
  epi_subjects:
    from: "{{ source('records', 'patients') }}"
    columns: {subject_id: patient_id, birth_date: born}
  epi_observation_periods:
    from: "{{ source('records', 'registrations') }}"
    columns: {subject_id: patient_id, start_date: joined_on, end_date: left_on}
  epi_episodes:
    from: "{{ source('records', 'diagnoses') }}"
    columns: {subject_id: patient_id, condition: icd_code, onset_date: seen_on}

  epi_definitions:
    asthma: {codes: ["J45*"], rules: [{count: 2, within_days: 365}]}
    influenza: {codes: [J09 to J11], lasts_days: 14}

  # Records are complete after a week.
  epi_as_of_date: "{{ (run_started_at - modules.datetime.timedelta(days=7)).date() }}"
  # Last night's results stay if tonight's load stopped half way.
  epi_stop_on: [input_shrank, empty_input]
  epi_history: true

  epi_studies:
    registered:
      start_date: 2021-01-01
      intervals: [month, year, overall]
      age_groups: [15, 45, 65]
      strata: [sex, age_group]
      standard_population: esp2013
      rate_per: 1000
      outcomes:
        asthma: {}
        influenza: {washout_days: 30}
    watched:
      intervals: [week]
      rate_per: 1000
      # Use the default of 5 years if you have them.
      alerts: {years: 3}
      outcomes:
        influenza: {washout_days: 30}
