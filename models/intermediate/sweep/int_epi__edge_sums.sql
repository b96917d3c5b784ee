{{ config(enabled=dbt_epi._has('cohort'), pre_hook='{{ dbt_epi._expect_few_groups() }}') }}

{%- set long_ago = -2 * dbt_epi._forever() %}

-- One row per tally, outcome, reported stratum and interval in which a stretch starts or ends.
-- A stretch that started in an earlier interval is taken to fill this one: int_epi__cell_counts adds those, by a
-- running sum of `opened`. So an opening edge adds its own share, and a closing edge takes back what it does not fill.
with intervals as (
    select * from {{ ref('int_epi__intervals') }}
    where is_swept
),

spells as (
    select
        is_illness,
        sign,
        study_id,
        outcome_id,
        stratum_id,
        start_day - origin_day as start_day,
        end_day - origin_day as end_day,
        coalesce(age_start_day - origin_day, {{ long_ago }}) as age_start_day,
        coalesce(previous_end_day - origin_day, {{ long_ago }}) as previous_end_day,
        coalesce(previous_event_day - origin_day, {{ long_ago }}) as previous_event_day,
        stratum_start_day - origin_day as stratum_start_day,
        stratum_end_day - origin_day as stratum_end_day,
        run_end_day - origin_day as run_end_day,
        run_ending,
        ends_in_event
    from {{ ref('int_epi__signed_spells') }}
),

edges as (
    {{ dbt_epi.sweep_spans(
        'spells', 'intervals', key='study_id', keep=['interval_id', 'point_day', 'full_contribution']
    ) }}
),

marked_edges as (
    select
        *,
        is_opening and previous_end_day < first_day as is_new,
        is_opening and previous_end_day < greatest(first_day, age_start_day) as is_new_at_this_age,
        not is_opening and ends_in_event as is_event,
        -- At risk on the interval's first day, in a run that ends within the interval.
        not is_opening and start_day <= first_day and run_end_day <= last_day as meets_fate
    from edges
),

-- Without the casts, DuckDB would carry these sums on in 128 bits.
swept as (
    select
        is_illness,
        outcome_id,
        stratum_id,
        interval_id,
        cast(sum(case when is_opening then sign else -sign end) as bigint) as opened,
        cast(sum(sign * case when is_opening then last_day - start_day + 1 else end_day - last_day end) as bigint)
            as days,
        cast(sum(case when is_opening and start_day = first_day then sign else 0 end) as bigint) as on_first_day,
        cast(sum(case
            when is_opening and start_day <= point_day then sign
            when not is_opening and end_day < point_day then -sign
            else 0
        end) as bigint) as on_point_day,
        cast(sum(case when is_new then sign else 0 end) as bigint) as subjects,
        cast(sum(case when is_new_at_this_age then sign else 0 end) as bigint) as subjects_at_this_age,
        -- What full_contribution takes from the subjects: those who are in the stratum for only part of the interval.
        {%- if dbt_epi._has('full_contribution') %}
        cast(sum(case
            when not full_contribution then 0
            when is_new_at_this_age and (stratum_start_day > first_day or stratum_end_day < last_day) then sign
            when not is_opening and start_day < first_day and stratum_end_day < last_day then sign
            else 0
        end) as bigint) as part_timers,
        {%- else %}
        0 as part_timers,
        {%- endif %}
        count(case when is_event then 1 end) as events,
        count(case when is_event and previous_event_day < first_day then 1 end) as cases,
        count(case when is_event and previous_event_day < greatest(first_day, age_start_day) then 1 end)
            as cases_at_this_age,
        count(case when meets_fate and run_ending = {{ dbt_epi._ending('event') }} then 1 end) as fate_case,
        cast(sum(case
            when meets_fate and run_ending = {{ dbt_epi._ending('competing') }} then sign
            else 0
        end) as bigint) as fate_competing,
        cast(sum(case
            when meets_fate and run_ending = {{ dbt_epi._ending('censored') }} and run_end_day < last_day then sign
            else 0
        end) as bigint) as fate_censored
    from marked_edges
    group by interval_id, stratum_id, outcome_id, is_illness
),

parts as (
    {{ dbt_epi._stratum_parts() }}
)

select
    swept.is_illness,
    swept.outcome_id,
    parts.stratum_id,
    swept.interval_id,
    {%- for total in [
        'opened', 'days', 'on_first_day', 'on_point_day', 'part_timers', 'events', 'fate_case', 'fate_competing',
        'fate_censored',
    ] %}
    cast(sum(swept.{{ total }}) as bigint) as {{ total }},
    {%- endfor %}
    -- Whoever has a birthday in the interval counts in both age groups, but once over all ages.
    cast(sum(case when parts.uses_age_group then swept.subjects_at_this_age else swept.subjects end) as bigint)
        as subjects,
    cast(sum(case when parts.uses_age_group then swept.cases_at_this_age else swept.cases end) as bigint) as cases
from swept
inner join parts on swept.stratum_id = parts.swept_stratum_id
group by swept.interval_id, parts.stratum_id, swept.outcome_id, swept.is_illness
