sources:
  - name: records
    schema: "{{ target.schema }}_records"
    tables:
      - name: patients
      - name: registrations
      - name: diagnoses
        # If diagnoses stop arriving while registrations stay open, every rate falls.
        config:
          loaded_at_field: loaded_at
          freshness:
            warn_after: {count: 1, period: day}
            error_after: {count: 3, period: day}
