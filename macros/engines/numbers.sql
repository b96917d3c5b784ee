{# The least and greatest of the arguments that are not null. Where none can be null, the plain functions do. #}
{% macro _least() -%}
    {{ adapter.dispatch('epi_extreme', 'dbt_epi')('least', varargs | list) }}
{%- endmacro %}

{% macro _greatest() -%}
    {{ adapter.dispatch('epi_extreme', 'dbt_epi')('greatest', varargs | list) }}
{%- endmacro %}

{# In standard SQL one null makes the result null, so each argument falls back on the others. #}
{% macro default__epi_extreme(function, values) -%}
    {{ function }}(
        {%- for value in values -%}
        coalesce({{ (values[loop.index0:] + values[:loop.index0]) | join(', ') }}){{ ', ' if not loop.last }}
        {%- endfor -%}
    )
{%- endmacro %}


{# ln(1 + x) for a double x > -1, which keeps its digits when x is tiny. #}
{% macro _log1p(x) -%}
    {{ adapter.dispatch('epi_log1p', 'dbt_epi')(x) }}
{%- endmacro %}

{% macro default__epi_log1p(x) %}(2e0 * atanh(({{ x }}) / (2e0 + ({{ x }})))){% endmacro %}


{# The sum of weight * `term` over `points`, which are pairs of a number and its weight. POINT in the term stands for
   the number. An engine that can loop within a row is given the term once, as a long expression is slow to plan. #}
{% macro _weighted_sum(term, points) -%}
    {{ adapter.dispatch('epi_weighted_sum', 'dbt_epi')(term, points) }}
{%- endmacro %}

{% macro default__epi_weighted_sum(term, points) -%}
    (
        {%- for point, weight in points %}
        {{ '+ ' if not loop.first }}{{ weight }}e0 * {{ term.replace('POINT', point ~ 'e0') }}
        {%- endfor %}
    )
{%- endmacro %}


{% macro _median(value) -%}
    {{ adapter.dispatch('epi_median', 'dbt_epi')(value) }}
{%- endmacro %}

{% macro default__epi_median(value) %}percentile_cont(0.5) within group (order by {{ value }}){% endmacro %}


{# Ends a select whose columns must be worked out once. PostgreSQL would otherwise paste each column's expression
   into every use of it, and the plan of an iteration would grow exponentially. It also keeps that select's joins apart
   from those around it. #}
{% macro _evaluate_once() -%}
    {{ adapter.dispatch('epi_evaluate_once', 'dbt_epi')() }}
{%- endmacro %}

{% macro default__epi_evaluate_once() %}{% endmacro %}


{# The sum of counts that may be fractional. DuckDB would widen whole ones to 128 bits, which few readers support. #}
{% macro _total(count) -%}
    {{ adapter.dispatch('epi_total', 'dbt_epi')(count) }}
{%- endmacro %}

{% macro default__epi_total(count) -%}
    sum({{ count }})
{%- endmacro %}


{# A number above 0 for each value of `columns`. The numbers may have gaps, and their order means nothing.
   `function` is dense_rank where rows share a value. #}
{% macro _numbering(columns, function='row_number') -%}
    {{ adapter.dispatch('epi_numbering', 'dbt_epi')(function, columns) }}
{%- endmacro %}

{% macro default__epi_numbering(function, columns) %}{{ function }}() over (order by {{ columns }}){% endmacro %}
