{#
    Ends a `from` clause: repeats each row for every integer from `first` to `last`, in the column `name`. Its type
    differs, so cast it; and it may bring other columns, so do not select `*`. Leave out rows where first > last.
    If the result is joined to more, end its select with _evaluate_once(), or PostgreSQL may do that join first.
#}
{% macro _join_integers(name, first, last) -%}
    {{ adapter.dispatch('epi_join_integers', 'dbt_epi')(name, first, last) }}
{%- endmacro %}

{% macro default__epi_join_integers(name, first, last) -%}
    cross join lateral generate_series({{ first }}, {{ last }}) as integers ({{ name }})
{%- endmacro %}
