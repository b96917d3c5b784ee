{# Events per `per` units of person-time, with exact Poisson limits. #}
{% macro rate(relation, events, person_time, by=[], per=1, confidence=0.95) %}
{%- do dbt_epi._check_table_arguments(
    'rate', relation, {'events': events, 'person_time': person_time}, by,
    ['events', 'person_time'] + dbt_epi._and_limits(['rate']), confidence
) -%}
{%- do dbt_epi._check_per('rate', per) -%}
{%- set keys = dbt_epi._keys(by) -%}
with _epi_rate_totals as (
    select
        {{ dbt_epi._leading(by, keys) }}
        {{ dbt_epi._total(events) }} as _events,
        sum({{ dbt_epi._double(person_time) }}) as _person_time
    from {{ relation }}
    {{ dbt_epi._group_by(by) }}
),

_epi_rate_counts as (
    select
        *,
        {{ dbt_epi._double('_events') }} as events,
        case when _person_time > 0 then _person_time / {{ dbt_epi._number(per) }} end as _denominator,
        {{ dbt_epi._confidence_columns(confidence) }}
    from _epi_rate_totals
),

_epi_rate_limits as (
    {{ dbt_epi._poisson_limits('_epi_rate_counts', keep=keys + ['_events', '_person_time', '_denominator']) }}
)

select
    {{ dbt_epi._leading(keys, by) }}
    _events as events,
    _person_time as person_time,
    events / _denominator as rate,
    events_lower / _denominator as rate_lower,
    events_upper / _denominator as rate_upper
from _epi_rate_limits
{% endmacro %}
