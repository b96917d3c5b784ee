{# The day on which someone reaches an age. In common years that is 28 February for those born on the 29th. #}
{% macro _birthday(birth_day, age) -%}
    {{ dbt_epi._add_months(birth_day, '12 * (' ~ age ~ ')') }}
{%- endmacro %}


{# Completed years on a day. #}
{% macro _age(birth_day, day) -%}
    {%- set years = dbt_epi._date_part('year', day) ~ ' - ' ~ dbt_epi._date_part('year', birth_day) -%}
    {{ years }} - case when {{ dbt_epi._birthday(birth_day, years) }} > {{ day }} then 1 else 0 end
{%- endmacro %}


{#
    Cuts `spans` (birth_day, start_day, end_day) on the birthdays at which a new one of `age_groups` (age_group,
    age_from, and age_to or null) starts. The two are matched on `key`. Returns the spans' columns `keep`, start_day,
    end_day and age_group. A span with no birth day, or no groups, stays whole with a null age_group.
#}
{% macro split_at_birthdays(spans, age_groups, key, keep) %}
    select *
    from (
        select
            {%- for column in keep %}
            spans.{{ column }},
            {%- endfor %}
            greatest(spans.start_day, {{ dbt_epi._birthday('spans.birth_day', 'ages.age_from') }}) as start_day,
            least(spans.end_day, {{ dbt_epi._birthday('spans.birth_day', 'ages.age_to + 1') }} - 1) as end_day,
            ages.age_group
        from {{ spans }} as spans
        left join {{ age_groups }} as ages
            on
                spans.{{ key }} = ages.{{ key }}
                -- Integer bounds rule out most groups before any calendar arithmetic.
                and spans.end_day - spans.birth_day >= 365 * ages.age_from
                and spans.start_day - spans.birth_day < coalesce(366 * (ages.age_to + 1), 2 * {{ dbt_epi._forever() }})
    ) as split_spans
    where start_day <= end_day
{% endmacro %}
