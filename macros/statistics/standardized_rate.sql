{# The directly standardized rate, from one row per age group, with Fay-Feuer or Dobson limits. #}
{% macro standardized_rate(relation, events, person_time, weight, by=[], per=1, method='fay_feuer', confidence=0.95) %}
{%- set returns = ['events', 'person_time', 'crude_rate'] + dbt_epi._and_limits(['rate']) -%}
{%- do dbt_epi._check_table_arguments(
    'standardized_rate', relation, {'events': events, 'person_time': person_time, 'weight': weight},
    by, returns, confidence
) -%}
{%- do dbt_epi._check_per('standardized_rate', per) -%}
{%- do dbt_epi._check_choice('standardized_rate', 'method', method, ['fay_feuer', 'dobson']) -%}
{%- set keys = dbt_epi._keys(by) -%}
with _epi_standard_rows as (
    select
        {{ dbt_epi._leading(by, keys) }}
        {{ events }} as _events,
        {{ dbt_epi._double(person_time) }} as _person_time,
        {{ dbt_epi._double(weight) }} as _weight
    from {{ relation }}
),

_epi_standard_age_groups as (
    select
        {{ dbt_epi._leading(keys) }}
        _events as events,
        _person_time as person_time,
        _weight as weight,
        {{ dbt_epi._number(per) }} as per,
        {{ dbt_epi._confidence_columns(confidence) }}
    from _epi_standard_rows
),

_epi_standard_rates as (
    {{ dbt_epi._standardized_rate('_epi_standard_age_groups', keys, method) }}
)

select {{ dbt_epi._leading(keys, by) }}{{ returns | join(', ') }} from _epi_standard_rates
{% endmacro %}


{# `relation` has one row per `by` and age group, with `events`, `person_time`, `weight`, `per`, `confidence`, `z`. #}
{% macro _standardized_rate(relation, by, method='fay_feuer') %}
{%- set keep = by + ['_events', 'person_time', 'empty_age_groups', 'crude_rate', 'rate'] -%}
with _epi_direct_age_groups as (
    select
        *,
        -- What one event adds to the weighted sum of rates.
        case when person_time > 0 and weight >= 0 then {{ dbt_epi._double('weight') }} / person_time end as _step
    from {{ relation }}
),

_epi_direct_sums as (
    select
        {{ dbt_epi._leading(by) }}
        {{ dbt_epi._total('events') }} as _events,
        sum(person_time) as person_time,
        count(*) - count(case when person_time > 0 then 1 end) as empty_age_groups,
        case
            when count(_step) = count(*) and min(events) >= 0 then {{ dbt_epi._ratio('max(per)', 'sum(weight)') }}
        end as _scale,
        sum(_step * events) as _sum,
        sum(_step * _step * events) as _variance,
        max(_step) as _largest_step,
        max(per) as per,
        max(confidence) as confidence,
        max(z) as z
    from _epi_direct_age_groups
    {{ dbt_epi._group_by(by) }}
),

_epi_direct_rates as (
    select
        *,
        {{ dbt_epi._double('_events') }} as events,
        per * {{ dbt_epi._ratio('_events', 'person_time') }} as crude_rate,
        _scale * _sum as rate,
        {%- if method == 'dobson' %}
        case when _scale > 0 and _events > 0 then _scale * sqrt(_variance / _events) end as _rate_per_event
        {%- else %}
        -- The upper limit allows for one more event, in the age group where it would count most.
        _scale * (_sum + _largest_step) as _raised_rate,
        _sum * _sum / nullif(_variance, 0) as _shape,
        power(_sum + _largest_step, 2) / nullif(_variance + _largest_step * _largest_step, 0) as _raised_shape
        {%- endif %}
    from _epi_direct_sums
),

{% if method == 'dobson' -%}
_epi_direct_quantiles as (
    {{ dbt_epi._poisson_limits('_epi_direct_rates', keep + ['_rate_per_event']) }}
),

_epi_direct_limits as (
    select
        *,
        case
            when rate = 0 or rate < _rate_per_event * (events - events_lower) then 0
            else rate - _rate_per_event * (events - events_lower)
        end as rate_lower,
        rate + _rate_per_event * (events_upper - events) as rate_upper
    from _epi_direct_quantiles
)
{%- else -%}
_epi_direct_quantiles as (
    {{ dbt_epi._f_limits(
        '_epi_direct_rates', keep + ['_raised_rate'], lower=('_shape', none), upper=('_raised_shape', none)
    ) }}
),

_epi_direct_limits as (
    select *, rate * _f_lower as rate_lower, _raised_rate * _f_upper as rate_upper from _epi_direct_quantiles
)
{%- endif %}

select
    {{ dbt_epi._leading(by) }}
    _events as events,
    person_time,
    crude_rate,
    rate,
    rate_lower,
    rate_upper,
    empty_age_groups
from _epi_direct_limits
{% endmacro %}
