{# A post-hook. PostgreSQL knows nothing of a new table until autovacuum comes by, and would plan the next model blind. #}
{% macro _collect_statistics() -%}
    {{ adapter.dispatch('epi_collect_statistics', 'dbt_epi')() }}
{%- endmacro %}

{% macro default__epi_collect_statistics() %}{% endmacro %}

{% macro postgres__epi_collect_statistics() -%}
    {%- if config.get('materialized') == 'table' %}analyze {{ this }}{% endif -%}
{%- endmacro %}
