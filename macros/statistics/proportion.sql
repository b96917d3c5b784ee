{# Cases over population, with Wilson or exact (Clopper-Pearson) limits, and the odds. #}
{% macro proportion(relation, cases, population, by=[], method='wilson', confidence=0.95) %}
{%- do dbt_epi._check_table_arguments(
    'proportion', relation, {'cases': cases, 'population': population}, by,
    ['cases', 'population', 'odds'] + dbt_epi._and_limits(['proportion']), confidence
) -%}
{%- do dbt_epi._check_choice('proportion', 'method', method, ['wilson', 'exact']) -%}
{%- set keys = dbt_epi._keys(by) -%}
with _epi_proportion_totals as (
    select
        {{ dbt_epi._leading(by, keys) }}
        {{ dbt_epi._total(cases) }} as cases,
        {{ dbt_epi._total(population) }} as population
    from {{ relation }}
    {{ dbt_epi._group_by(by) }}
),

_epi_proportion_counts as (
    select
        *,
        {{ dbt_epi._double('cases') }} as _cases,
        {{ dbt_epi._double('population - cases') }} as _others,
        {{ dbt_epi._confidence_columns(confidence) }}
    from _epi_proportion_totals
),

{% if method == 'exact' -%}
_epi_proportion_odds as (
    {{ dbt_epi._binomial_odds_limits(
        '_epi_proportion_counts', keys + ['cases', 'population', '_cases', '_others'], '_cases', '_others'
    ) }}
),

_epi_proportion_limits as (
    select
        *,
        case when population > 0 then _odds_lower / (1 + _odds_lower) end as proportion_lower,
        case
            when population > 0 and _odds_lower >= 0 then coalesce(_odds_upper / (1 + _odds_upper), 1)
        end as proportion_upper
    from _epi_proportion_odds
)
{%- else -%}
_epi_proportion_limits as (
    select
        *,
        {{ dbt_epi._wilson_lower('cases', 'population', 'z') }} as proportion_lower,
        {{ dbt_epi._wilson_upper('cases', 'population', 'z') }} as proportion_upper
    from _epi_proportion_counts
)
{%- endif %}

select
    {{ dbt_epi._leading(keys, by) }}
    cases,
    population,
    {{ dbt_epi._ratio('cases', 'population') }} as proportion,
    proportion_lower,
    proportion_upper,
    case when _cases >= 0 and _others > 0 then _cases / _others end as odds
from _epi_proportion_limits
{% endmacro %}
