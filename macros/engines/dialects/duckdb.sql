{% macro duckdb__epi_extreme(function, values) %}{{ function }}({{ values | join(', ') }}){% endmacro %}


{% macro duckdb__epi_total(count) -%}
    cast_to_type(sum({{ count }}), max({{ count }}) + cast(0 as bigint))
{%- endmacro %}


{% macro duckdb__epi_join_integers(name, first, last) -%}
    cross join unnest(generate_series({{ first }}, {{ last }})) as integers ({{ name }})
{%- endmacro %}


{% macro duckdb__epi_matches(text, pattern) %}regexp_matches({{ text }}, {{ pattern }}){% endmacro %}


{# DuckDB finds a name in any letter case, where dbt's own look-up raises. #}
{% macro duckdb__epi_table_exists(database, schema, name, sql) %}
    {% set query %}
        select 1 from information_schema.tables
        where lower(table_name) = lower({{ dbt_epi._literal(name) }})
            and lower({{ dbt_epi._literal(schema) }}) in (lower(table_schema), lower(table_catalog))
            {% if database %}and lower(table_catalog) = lower({{ dbt_epi._literal(database) }}){% endif %}
    {% endset %}
    {{ return(run_query(query).rows | length > 0) }}
{% endmacro %}


{# An aggregate that is distinct, ordered or a list is slow over millions of groups. #}
{% macro duckdb__epi_joined(text, separator) -%}
    array_to_string(list_sort(list_distinct(string_split(string_agg({{ text }}, chr(31)), chr(31)))), {{ separator }})
{%- endmacro %}


{% macro duckdb__epi_weighted_sum(term, points) -%}
    list_dot_product(
        [{% for point, weight in points %}{{ weight }}e0{{ ', ' if not loop.last }}{% endfor %}],
        list_transform(
            [{% for point, weight in points %}{{ point }}e0{{ ', ' if not loop.last }}{% endfor %}],
            lambda _point: {{ term.replace('POINT', '_point') }}
        )
    )
{%- endmacro %}
