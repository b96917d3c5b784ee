{{ config(enabled=dbt_epi._has('cohort'), materialized=dbt_epi._issues_part()) }}

-- One row per sign that the inputs or a study do not mean what their author thinks.
with outcomes as (
    select
        conditions.*,
        'in study ' || studies.study || ', outcome ' || conditions.outcome || ': ' as place
    from {{ ref('stg_epi__outcome_conditions').render() }} as conditions
    inner join {{ ref('stg_epi__studies').render() }} as studies on conditions.study_id = studies.study_id
    where conditions.role = 'outcome' and studies.denominator = 'cohort'
),

exits as (
    select
        subject_id,
        end_day
    from {{ ref('int_epi__observed') }}
    where is_last
),

lengthened_episodes as (
    select distinct
        outcomes.place,
        episodes.subject_id,
        episodes.condition,
        episodes.onset_day,
        episodes.end_day
    from {{ dbt_epi._episodes() }} as episodes
    inner join outcomes on episodes.condition = outcomes.condition
    where outcomes.duration_days > 1 and not episodes.is_implied
)

select
    'episodes' as input,
    'onset_on_exit' as issue,
    'everyone has ' || episodes.condition || ' on their last day observed; if that date is an exit, add a `where` '
    || 'that says for whom it is the event' as detail
from {{ ref('stg_epi__episodes').render() }} as episodes
inner join exits on episodes.subject_id = exits.subject_id and episodes.onset_day = exits.end_day
where episodes.issue is null and episodes.condition <> 'death'
group by episodes.condition
having count(distinct episodes.subject_id) = (select greatest(count(everyone.subject_id), 20) from exits as everyone)

union all

select
    'studies' as input,
    'duration_unused' as issue,
    place || 'most episodes end on their onset day, and keep that end; for duration_days to apply, map end_date to null'
        as detail
from lengthened_episodes
group by place
having 2 * count(case when end_day = onset_day then 1 end) > count(*)

{%- if dbt_epi._has('curves') %}

union all

select distinct
    'studies' as input,
    'late_entry' as issue,
    outcomes.place || {{ dbt_epi._text('late.subjects') }}
    || ' come to be at risk only after entry, and are on no curve' as detail
from {{ ref('int_epi__late_entries').render() }} as late
inner join outcomes on late.study_id = outcomes.study_id and late.outcome_id = outcomes.outcome_id
{%- endif %}

{%- if dbt_epi._has('epi_cohort') %}
{%- for moment in dbt_epi._cohort_moments(dbt_epi._cohort()) if moment.where %}

union all

select
    'subjects' as input,
    'unmatched_value' as issue,
    {{ dbt_epi._literal(moment.place ~ ', where fits no row: ' ~ tojson(moment.where)) }} as detail
from {{ ref('stg_epi__cohort') }}
having count(*) > 0 and count(case when {{ moment.key }}_fits then 1 end) = 0
{%- endfor %}
-- depends_on: {{ ref('stg_epi__cohort') }}
{%- endif %}
