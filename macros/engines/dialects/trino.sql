{% macro trino__epi_double_type() %}double{% endmacro %}
{% macro trino__epi_text_type() %}varchar{% endmacro %}


{# A plain cast writes the double 1.5 as 1.5E0. #}
{% macro trino__epi_number_text(number) -%}
    case when {{ number }} is not null then format('%s', {{ number }}) end
{%- endmacro %}


{# dbt-trino splits statements as if a backslash escaped a quote, which it does not. #}
{% macro trino__epi_literal(text) %}
    {{- return(dbt_epi.default__epi_literal(text).replace('\\', "' || chr(92) || '")) -}}
{% endmacro %}


{# Trino never reads text as another type. #}
{% macro trino__epi_equals_literal(value, literal) -%}
    case
        when regexp_like(typeof({{ value }}), '^(double|real|decimal)')
            then try_cast(cast({{ value }} as varchar) as double) = try_cast({{ literal }} as double)
        else cast({{ value }} as varchar) = {{ literal }}
    end
{%- endmacro %}


{% macro trino__epi_day_number(date) -%}
    cast(date_diff('day', date '1970-01-01', {{ date }}) as integer)
{%- endmacro %}


{% macro trino__epi_date(day_number) -%}
    date_add('day', cast({{ day_number }} as integer), date '1970-01-01')
{%- endmacro %}


{% macro trino__epi_add_months(date, months) -%}
    date_add('month', cast({{ months }} as integer), {{ date }})
{%- endmacro %}


{# A sequence holds at most 10,000 items, so a first one steps from block to block. #}
{% macro trino__epi_join_integers(name, first, last) -%}
    cross join unnest(case when {{ first }} <= {{ last }} then sequence({{ first }}, {{ last }}, 10000) end)
        as integer_blocks ({{ name }}_block)
    cross join unnest(sequence({{ name }}_block, least({{ name }}_block + 9999, {{ last }}))) as integers ({{ name }})
{%- endmacro %}


{# Trino has no atanh. The last term gives back what 1 + x lost in rounding, and the lambda says x only once. #}
{% macro trino__epi_log1p(x) -%}
    transform(array[{{ x }}], _x -> ln(1e0 + _x) - (((1e0 + _x) - 1e0) - _x) / (1e0 + _x))[1]
{%- endmacro %}


{# Its own percentiles are approximate. #}
{% macro trino__epi_median(value) -%}
    {%- set sorted = 'array_sort(array_agg(' ~ value ~ ') filter (where ' ~ value ~ ' is not null))' -%}
    (element_at({{ sorted }}, (count({{ value }}) + 1) / 2) + element_at({{ sorted }}, count({{ value }}) / 2 + 1)) / 2
{%- endmacro %}


{% macro trino__epi_joined(text, separator) -%}
    array_join(array_sort(array_distinct(array_agg({{ text }}) filter (where {{ text }} is not null))), {{ separator }})
{%- endmacro %}


{% macro trino__epi_weighted_sum(term, points) -%}
    reduce(
        array[{% for point, weight in points %}array[{{ point }}e0, {{ weight }}e0]{{ ', ' if not loop.last }}{% endfor %}],
        0e0, (_sum, _pair) -> _sum + _pair[2] * {{ term.replace('POINT', '_pair[1]') }}, _sum -> _sum
    )
{%- endmacro %}
