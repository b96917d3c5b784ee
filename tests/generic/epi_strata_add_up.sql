{% test epi_strata_add_up(model) %}
{{ dbt_epi._totals_that_differ(model, within=['study', 'outcome', 'interval_unit', 'interval_number'], between='stratified_by') }}
{% endtest %}
