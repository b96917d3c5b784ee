{# Hooks that steer an engine's planner. An adapter that inherits a dialect, as Redshift does, may not know its settings. #}

{% macro _before_model() -%}
    {{ adapter.dispatch('epi_before_model', 'dbt_epi')() }}
{%- endmacro %}

{% macro default__epi_before_model() %}{% endmacro %}


{# For a model that adds many rows up to few, where a planner expects a group per row and would sort them. #}
{% macro _expect_few_groups() -%}
    {{ adapter.dispatch('epi_expect_few_groups', 'dbt_epi')() }}
{%- endmacro %}

{% macro default__epi_expect_few_groups() %}{% endmacro %}


{% macro _after_internal_model() -%}
    {{ adapter.dispatch('epi_after_internal_model', 'dbt_epi')() }}
{%- endmacro %}

{% macro default__epi_after_internal_model() %}{% endmacro %}
