{# Ends a select whose columns must be worked out once. PostgreSQL would otherwise paste each column's expression
   into every use of it, and the plan of an iteration would grow exponentially. #}
{% macro _evaluate_once() -%}
    {{ adapter.dispatch('epi_evaluate_once', 'dbt_epi')() }}
{%- endmacro %}

{% macro default__epi_evaluate_once() %}{% endmacro %}
{% macro postgres__epi_evaluate_once() %}offset 0{% endmacro %}
