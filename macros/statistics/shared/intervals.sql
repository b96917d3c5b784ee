{# One row per interval (interval_from, interval_to] between neighbouring breaks. #}
{% macro _intervals_between(breaks) -%}
    select
        {{ dbt_epi._double('low') }} as interval_from,
        {{ dbt_epi._double('high') }} as interval_to
    from (
        values
        {%- for edge in breaks[1:] %}
        ('{{ breaks[loop.index0] }}', '{{ edge }}'){{ ',' if not loop.last }}
        {%- endfor %}
    ) as edges (low, high)
{%- endmacro %}
