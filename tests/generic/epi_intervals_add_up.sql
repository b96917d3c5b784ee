{% test epi_intervals_add_up(model) %}
{{ dbt_epi._totals_that_differ(model, within=['study', 'outcome', 'stratified_by'], between='interval_unit') }}
{% endtest %}
