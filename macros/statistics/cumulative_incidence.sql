{# Risk over time by Kaplan-Meier and Aalen-Johansen, and the Nelson-Aalen hazard.
   `status` is 0 for censored, 1 for the event and 2 for a competing event. #}
{% macro cumulative_incidence(relation, time, status, entry=none, by=[], confidence=0.95) %}
{%- set returns = ['time', 'at_risk', 'events', 'competing', 'censored']
    + dbt_epi._and_limits(['km_risk', 'cumulative_incidence']) + ['cumulative_hazard'] -%}
{%- do dbt_epi._check_table_arguments(
    'cumulative_incidence', relation, {'time': time, 'status': status, 'entry': 0 if entry is none else entry},
    by, returns, confidence
) -%}
{%- set keys = dbt_epi._keys(by) -%}
with _epi_curve_subjects as (
    select
        {{ dbt_epi._leading(by, keys) }}
        {% if entry is not none %}{{ entry }} as _entry,{% endif %}
        {{ time }} as _time,
        cast({{ status }} as integer) as _status
    from {{ relation }}
),

-- Counting back from the last time, a subject joins the risk set at their exit and leaves it at their entry.
_epi_curve_changes as (
    select {{ dbt_epi._leading(keys) }}_time, _status, 1 as _change
    from _epi_curve_subjects
    where _status is not null and {{ '_time is not null' if entry is none else '_time > _entry' }}
    {%- if entry is not none %}
    union all
    select {{ dbt_epi._leading(keys) }}_entry, null, -1
    from _epi_curve_subjects
    where _status is not null and _time > _entry
    {%- endif %}
),

_epi_curve_times as (
    select
        {{ dbt_epi._leading(keys) }}
        _time as time,
        cast(sum(sum(_change)) over (
            {{ dbt_epi._partition_by(keys) }} order by _time desc rows unbounded preceding
        ) as bigint) as at_risk,
        count(case when _status = 1 then 1 end) as events,
        count(case when _status not in (0, 1) then 1 end) as competing,
        count(case when _status = 0 then 1 end) as censored
    from _epi_curve_changes
    {{ dbt_epi._group_by(keys + ['_time']) }}
),

_epi_curve_counts as (
    select *, {{ dbt_epi._confidence_columns(confidence) }}
    from _epi_curve_times
    where events + competing + censored > 0
),

_epi_curve as (
    {{ dbt_epi._cumulative_incidence('_epi_curve_counts', keys) }}
)

select {{ dbt_epi._leading(keys, by) }}{{ returns | join(', ') }} from _epi_curve
{% endmacro %}


{# `relation` has one row per `by` and `time`, with `at_risk`, `events`, `competing`, `censored` and `z`. #}
{% macro _cumulative_incidence(relation, by) %}
{%- set in_order = dbt_epi._partition_by(by) ~ ' order by time' -%}
with _epi_risk_counts as (
    select
        {{ dbt_epi._leading(by) }}
        time, at_risk, events, competing, censored, z,
        nullif({{ dbt_epi._double('at_risk') }}, 0) as _n,
        {{ dbt_epi._double('events') }} as _events,
        {{ dbt_epi._double('events + competing') }} as _endings
    from {{ relation }}
),

-- Products are sums of logarithms. A factor of 0 has none, so it is flagged instead.
_epi_risk_survival as (
    select
        *,
        sum(_events / _n) over so_far as cumulative_hazard,
        sum({{ dbt_epi._hazard_from_risk('_events', '_n') }}) over so_far as _km_hazard,
        sum(_events / nullif(_n * (_n - _events), 0)) over so_far as _greenwood,
        max(_events / _n) over so_far = 1 as _km_is_1,
        max(_endings / _n) over so_far = 1 as _none_left,
        case
            when max(_endings / _n) over earlier = 1 then 0
            else {{ dbt_epi._bounded_exp(
                '-coalesce(sum(' ~ dbt_epi._hazard_from_risk('_endings', '_n') ~ ') over earlier, 0)'
            ) }}
        end as _survival_before,
        coalesce(_endings / nullif(_n * (_n - _endings), 0), 0) as _greenwood_step
    from _epi_risk_counts
    window
        so_far as ({{ in_order }} rows unbounded preceding),
        earlier as ({{ in_order }} rows between unbounded preceding and 1 preceding)
),

_epi_risk_incidence as (
    select
        *,
        sum(_survival_before * _events / _n) over so_far as _incidence,
        max(_survival_before * competing) over so_far > 0 as _has_competing,
        _survival_before * _events / (_n * _n) as _covariance_step
    from _epi_risk_survival
    window so_far as ({{ in_order }} rows unbounded preceding)
),

-- The delta method sums terms in (incidence now - incidence then). Multiplied out, they are running sums.
_epi_risk_variance as (
    select
        *,
        case when _km_is_1 then 1 else {{ dbt_epi._risk_from_hazard('_km_hazard') }} end as km_risk,
        case when _none_left and not _has_competing then 1 when _incidence > 1 then 1 else _incidence end as _risk,
        _incidence * _incidence * sum(_greenwood_step) over so_far
        - 2 * _incidence * sum(_incidence * _greenwood_step + _covariance_step) over so_far
        + sum(
            _incidence * (_incidence * _greenwood_step + 2 * _covariance_step)
            + _covariance_step * _survival_before * (_n - _events) / _n
        ) over so_far as _variance
    from _epi_risk_incidence
    window so_far as ({{ in_order }} rows unbounded preceding)
),

-- On the log-log scale, the limits multiply and divide a hazard by one factor.
_epi_risk_factors as (
    select
        *,
        case when _km_hazard > 0 and not _km_is_1 then exp(z * sqrt(_greenwood) / _km_hazard) end as _km_factor,
        case
            when _risk > 0 and _risk < 1
                then {{ dbt_epi._bounded_exp('z * sqrt(greatest(_variance, 0)) / (-_risk * ln(_risk))') }}
        end as _factor
    from _epi_risk_variance
)

select
    {{ dbt_epi._leading(by) }}
    time,
    at_risk,
    events,
    competing,
    censored,
    km_risk,
    {{ dbt_epi._risk_from_hazard('_km_hazard / _km_factor') }} as km_risk_lower,
    {{ dbt_epi._risk_from_hazard('_km_hazard * _km_factor') }} as km_risk_upper,
    _risk as cumulative_incidence,
    case when _factor > 0 then {{ dbt_epi._bounded_exp('ln(_risk) * _factor') }} end as cumulative_incidence_lower,
    case when _factor > 0 then {{ dbt_epi._bounded_exp('ln(_risk) / _factor') }} end as cumulative_incidence_upper,
    cumulative_hazard
from _epi_risk_factors
{% endmacro %}
