{#
    Turns each of `spans` into two edges, its first and its last day, and gives each edge the one of `intervals`
    (first_day, last_day) that it falls in. The two are matched on `key`. Returns the spans' columns, is_opening, and
    the intervals' columns `keep`.

    However many intervals a span crosses, it makes two rows per unit of time. Summing the edges per interval, then
    running sums over the intervals, give what cutting every span into every interval would.
#}
{% macro sweep_spans(spans, intervals, key, keep) %}
    select
        edges.*,
        edges.side = 0 as is_opening,
        {%- for column in keep %}
        interval_days.{{ column }},
        {%- endfor %}
        interval_days.first_day,
        interval_days.last_day
    {#- Both sides are worked out first, or an engine may pair every span with every day. For Spark, edge_day sees to that. #}
    from (
        select spans.*, sides.side, case when sides.side = 0 then spans.start_day else spans.end_day end as edge_day
        from {{ spans }} as spans
        cross join (select 0 as side union all select 1) as sides
        {{ dbt_epi._evaluate_once() }}
    ) as edges
    -- Listing each interval's days makes this a join on equality, which no engine has to do by comparing every pair.
    inner join (
        select intervals.*, cast(each_day as integer) as edge_day
        from {{ intervals }} as intervals
        {{ dbt_epi._join_integers('each_day', 'intervals.first_day', 'intervals.last_day') }}
        {{ dbt_epi._evaluate_once() }}
    ) as interval_days
        on edges.edge_day = interval_days.edge_day and edges.{{ key }} = interval_days.{{ key }}
{% endmacro %}
