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
    from (select *, {{ dbt_epi._each_integer(0, 1) }} as side from {{ spans }}) as edges
    -- Listing each interval's days makes this a join on equality, which no engine has to do by comparing every pair.
    inner join (
        select *, {{ dbt_epi._each_integer('first_day', 'last_day') }} as edge_day from {{ intervals }}
    ) as interval_days
        on
            case when edges.side = 0 then edges.start_day else edges.end_day end = interval_days.edge_day
            and edges.{{ key }} = interval_days.{{ key }}
{% endmacro %}
