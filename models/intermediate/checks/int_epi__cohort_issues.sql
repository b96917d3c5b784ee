{% if dbt_epi._enabled_by('epi_cohort') %}

{{ config(materialized=dbt_epi._issues_part()) }}
{%- set cohort = dbt_epi._cohort() %}
{%- set moments = ref('stg_epi__cohort').render() %}
{%- set no_text = dbt_epi._text('null') %}

-- One row per sign that the keys of epi_cohort don't fit its table.
with flagged as (
    {{ dbt_epi._constant_rows(
        {'moment_number': 'integer', 'place': 'text', 'test': 'text'}, dbt_epi._flagged_moments(cohort)
    ) }}
),

events as (
    {{ dbt_epi._constant_rows({'moment_number': 'integer', 'name': 'text'}, dbt_epi._cohort_events(cohort)) }}
),

sums as (
    select
        epi_moment,
        sum(epi_time - epi_entry_time) as given_days,
        sum(epi_day - epi_entry_day + 1) as counted_days
    from {{ moments }}
    where epi_moment > 0 or epi_day >= epi_entry_day
    group by epi_moment
),

repeated as (
    select epi_moment
    from {{ moments }}
    where epi_kind = 'events' and epi_id is not null
    group by epi_moment, epi_id
    having min(epi_time) < max(epi_time)
)

select
    'subjects' as input,
    'unmatched_value' as issue,
    flagged.place || ', where fits no row: ' || flagged.test as detail,
    {{ no_text }} as study,
    {{ no_text }} as outcome
from flagged
left join sums on flagged.moment_number = sums.epi_moment
where sums.epi_moment is null and exists (select any_sums.epi_moment from sums as any_sums)

union all

select distinct
    'studies' as input,
    'repeats_ignored' as issue,
    'in study ' || studies.study || ', outcome ' || conditions.outcome || ': some have it more than once, and only '
    || 'the first counts; set duration_days and washout_days to count all, or repeat_events: false' as detail,
    studies.study,
    conditions.outcome
from repeated
inner join events on repeated.epi_moment = events.moment_number
inner join {{ ref('stg_epi__outcome_conditions').render() }} as conditions on events.name = conditions.condition
inner join {{ ref('stg_epi__studies').render() }} as studies on conditions.study_id = studies.study_id
where conditions.role = 'outcome' and conditions.washout_days is null and conditions.repeat_events

{%- if cohort.is_duration and dbt_epi._is_from_cohort('observation_periods') %}

union all

select
    'observation_periods' as input,
    'rounded_durations' as issue,
    'as whole days, the durations add up to over 5% '
    || case when counted_days > given_days then 'more' else 'less' end
    || ' than as given; check that `times: {{ cohort.times }}` is their unit' as detail,
    {{ no_text }} as study,
    {{ no_text }} as outcome
from sums
where epi_moment = 0 and abs(counted_days - given_days) > 0.05e0 * given_days
{%- endif %}

{% else %}{{ dbt_epi._no_rows() }}{% endif %}
