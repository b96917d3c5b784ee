{# Shares each row's time (entry, exit] among the intervals between `breaks`. Its event falls at its exit. #}
{% macro split_person_time(relation, exit, event, breaks, entry=0, by=[]) %}
{%- do dbt_epi._check_table_arguments(
    'split_person_time', relation, {'exit': exit, 'event': event, 'entry': entry}, by,
    ['interval_from', 'interval_to', 'person_time', 'events']
) -%}
{%- do dbt_epi._check_breaks('split_person_time', breaks) -%}
{%- set keys = dbt_epi._keys(by) -%}
with _epi_split_spells as (
    select
        {{ dbt_epi._leading(by, keys) }}
        {{ dbt_epi._double(entry) }} as _entry,
        {{ dbt_epi._double(exit) }} as _exit,
        cast({{ event }} as integer) as _event
    from {{ relation }}
),

_epi_split_intervals as (
    {{ dbt_epi._intervals_between(breaks) }}
)

select
    {{ dbt_epi._leading(keys, by) }}
    interval_from,
    interval_to,
    sum(least(_exit, interval_to) - greatest(_entry, interval_from)) as person_time,
    cast(coalesce(sum(case when _exit <= interval_to then _event end), 0) as bigint) as events
from _epi_split_spells
inner join _epi_split_intervals on _entry < interval_to and _exit > interval_from
where _exit > _entry
{{ dbt_epi._group_by(keys + ['interval_from', 'interval_to']) }}
{% endmacro %}
