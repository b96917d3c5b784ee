{#
    Takes `holes` out of `spans`, once for each `by` group that has holes. Holes may overlap, and one that ends the day
    before it starts only cuts. The two are matched on `keys`, which are among `by`.
    Returns `by`, the spans' columns `keep`, start_day, end_day, and cut_by: the `reason` of the hole that starts on
    the next day (the lowest, if several do), or null.

        spans   [--------------]   [-----]
        holes       [---]     [------]
        result  [--]     [---]        [--]
#}
{% macro subtract_spans(spans, holes, keys, by, keep=[]) %}
    {%- set group = by | join(', ') %}
    select
        {%- for column in by %}
        free.{{ column }},
        {%- endfor %}
        {%- for column in keep %}
        spans.{{ column }},
        {%- endfor %}
        greatest(spans.start_day, free.start_day) as start_day,
        least(spans.end_day, free.end_day) as end_day,
        case when free.end_day <= spans.end_day then free.cut_by end as cut_by
    from (
        -- The days before each hole that no earlier hole covers,
        select
            {{ group }},
            coalesce(max(end_day) over (
                partition by {{ group }} order by start_day, reason rows between unbounded preceding and 1 preceding
            ) + 1, -{{ dbt_epi._forever() }}) as start_day,
            start_day - 1 as end_day,
            reason as cut_by
        from {{ holes }}
        union all
        -- and those after the last.
        select {{ group }}, max(end_day) + 1, {{ dbt_epi._forever() }}, null
        from {{ holes }}
        group by {{ group }}
    ) as free
    inner join {{ spans }} as spans
        on
            {%- for key in keys %}
            free.{{ key }} = spans.{{ key }} and
            {%- endfor %}
            free.start_day <= spans.end_day and free.end_day >= spans.start_day
    where free.start_day <= free.end_day
{% endmacro %}
