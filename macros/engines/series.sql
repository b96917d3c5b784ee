{# In a select list: repeats the row for each integer from `first` to `last`. The caller ensures first <= last. #}
{% macro _each_integer(first, last) -%}
    {{ adapter.dispatch('epi_each_integer', 'dbt_epi')(first, last) }}
{%- endmacro %}

{% macro default__epi_each_integer(first, last) -%}
    generate_series({{ first }}, {{ last }})
{%- endmacro %}

{% macro duckdb__epi_each_integer(first, last) -%}
    unnest(generate_series({{ first }}, {{ last }}))
{%- endmacro %}

{% macro spark__epi_each_integer(first, last) -%}
    explode(sequence({{ first }}, {{ last }}))
{%- endmacro %}
