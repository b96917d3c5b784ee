{% macro spark__epi_double_type() %}double{% endmacro %}


{% macro spark__epi_text_type() %}string{% endmacro %}


{% macro spark__epi_literal(text) %}
    {#- Spark reads backslashes as escapes, and fills in ${name} even inside a literal. -#}
    {{- return("'" ~ text.replace('\\', '\\\\').replace("'", "\\'").replace('$', '\\u0024') ~ "'") -}}
{% endmacro %}


{% macro spark__epi_quote_mark() %}`{% endmacro %}


{% macro spark__epi_extreme(function, values) %}{{ function }}({{ values | join(', ') }}){% endmacro %}


{% macro spark__epi_day_number(date) -%}
    unix_date({{ date }})
{%- endmacro %}


{% macro spark__epi_date(day_number) -%}
    date_from_unix_date(cast({{ day_number }} as integer))
{%- endmacro %}


{% macro spark__epi_add_months(date, months) -%}
    add_months({{ date }}, {{ months }})
{%- endmacro %}


{% macro spark__epi_join_integers(name, first, last) -%}
    lateral view explode(sequence({{ first }}, {{ last }})) integers as {{ name }}
{%- endmacro %}


{# With `method: session`, dbt-spark loads each empty text cell of a seed as the word None. #}
{% macro spark__epi_null_text(relation) %}
    {% set names = modules.re.findall('[\\w.`]+', relation) %}
    {% set seeds = graph.nodes.values() | selectattr('resource_type', 'eq', 'seed') | selectattr('relation_name', 'in', names) %}
    {#- `target` does not show the method, but PySpark gives this setting to each session that it starts. -#}
    {% set ask = 'set spark.serializer.objectStreamReset' %}
    {% if target.type == 'spark' and seeds | list and run_query(ask).rows[0][1] | string == '100' %}
        {{ return('None') }}
    {% endif %}
    {{ return(none) }}
{% endmacro %}


{% macro spark__epi_joined(text, separator) -%}
    array_join(array_sort(collect_set({{ text }})), {{ separator }})
{%- endmacro %}


{% macro spark__epi_add_column(definition) %}add columns ({{ definition }}){% endmacro %}


{# A window with no partition runs on one executor. Each of 200 buckets takes every 200th number. #}
{% macro spark__epi_numbering(function, columns) -%}
    {%- set bucket = 'pmod(hash(' ~ columns ~ '), 200)' -%}
    ({{ function }}() over (partition by {{ bucket }} order by {{ columns }}) * 200 + {{ bucket }})
{%- endmacro %}


{% macro spark__epi_weighted_sum(term, points) -%}
    aggregate(
        array({% for point, weight in points %}array({{ point }}e0, {{ weight }}e0){{ ', ' if not loop.last }}{% endfor %}),
        0e0, (_sum, _pair) -> _sum + _pair[1] * {{ term.replace('POINT', '_pair[0]') }}
    )
{%- endmacro %}
