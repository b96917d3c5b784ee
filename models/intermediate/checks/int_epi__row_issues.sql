{{ config(enabled=dbt_epi._has('cohort'), materialized=dbt_epi._issues_part()) }}

-- One row per problem with a row of an input. Identical rows count once.
with subjects as (
    select * from {{ ref('stg_epi__subjects') }}
),

observed as (
    select * from {{ ref('int_epi__observed') }}
),

episodes as (
    select * from {{ dbt_epi._episodes() }} as usable_episodes
    where not is_implied
),

washed_out_conditions as (
    select
        condition,
        count(duration_days) < count(*) as lacks_duration
    from {{ ref('stg_epi__outcome_conditions') }}
    where role = 'outcome' and washout_days is not null
    group by condition
),

odd_episodes as (
    select
        *,
        case when onset_day < birth_day then 'episode_before_birth' else 'episode_after_death' end as oddity,
        case when onset_day < birth_day then 'before birth' else 'after death' end as remark
    from episodes
    where onset_day < birth_day or onset_day > death_day

    union

    select
        episodes.*,
        'open_episode' as oddity,
        'and never ends, so washout_days never passes; give it an end, or none and set duration_days' as remark
    from episodes
    inner join washed_out_conditions on episodes.condition = washed_out_conditions.condition
    where
        (episodes.end_day is null and washed_out_conditions.lacks_duration)
        or episodes.end_day = {{ dbt_epi._forever() }}

    union

    select
        episodes.*,
        'onset_on_first_day' as oddity,
        'the first day of observation, so it may not be a new case' as remark
    from episodes
    inner join observed on episodes.subject_id = observed.subject_id and episodes.onset_day = observed.start_day
    where episodes.birth_day is null or episodes.onset_day <> episodes.birth_day
)

select
    'subjects' as input,
    {{ dbt_epi._text('subject_id') }} as subject_id,
    issue,
    'error' as severity,
    detail
from subjects
where issue is not null

{%- for input in dbt_epi._subject_inputs() %}

union all

select
    '{{ input }}' as input,
    coalesce({{ dbt_epi._text('bad_rows.subject_id') }}, bad_rows.listed_id) as subject_id,
    bad_rows.issue,
    'error' as severity,
    bad_rows.detail
from (
    select distinct * from {{ ref('stg_epi__' ~ input) }}
    where issue is not null
) as bad_rows

union all

select distinct
    '{{ input }}' as input,
    listed_id as subject_id,
    'unknown_subject' as issue,
    'warning' as severity,
    'this id is not in subjects, so its rows are ignored' as detail
from {{ ref('stg_epi__' ~ input) }}
where is_unknown
{%- endfor %}

union all

select
    'episodes' as input,
    {{ dbt_epi._text('subject_id') }} as subject_id,
    oddity as issue,
    'warning' as severity,
    condition || ' starts on ' || {{ dbt_epi._iso_date('onset_day') }} || ', ' || remark as detail
from odd_episodes

union all

select distinct
    'subjects' as input,
    {{ dbt_epi._text('subject_id') }} as subject_id,
    'implausible_age' as issue,
    'warning' as severity,
    'born on ' || {{ dbt_epi._iso_date('birth_day') }} || ', and observed past the age of 120' as detail
from observed
where end_day - birth_day > 121 * 365 and end_day >= {{ dbt_epi._birthday('birth_day', 121) }}

union all

select
    'subjects' as input,
    {{ dbt_epi._text('subject_id') }} as subject_id,
    'death_after_observation' as issue,
    'warning' as severity,
    'died ' || {{ dbt_epi._text('death_day - end_day') }} || ' days after observation ended, so no study counts the '
    || 'death; epi_death_grace_days would' as detail
from observed
where is_last and death_day - end_day between 1 and 60 and death_day <= {{ dbt_epi._as_of_day() }}

union all

select
    'subjects' as input,
    {{ dbt_epi._text('subject_id') }} as subject_id,
    'undated_death' as issue,
    'warning' as severity,
    'the row in death has no date, so the subject counts as alive' as detail
from subjects
where has_undated_death and issue is null

{%- for input in ([] if dbt_epi._has_births_from_ages() else ['subjects']) + dbt_epi._subject_inputs() %}
{%- set day = dbt_epi._described('inputs')[input].dates[0].replace('_date', '_day') %}

union all

select
    '{{ input }}' as input,
    {{ dbt_epi._text('subject_id') }} as subject_id,
    'placeholder_date' as issue,
    'warning' as severity,
    '{{ day.replace('_day', '_date') }} is ' || {{ dbt_epi._iso_date('min(' ~ day ~ ')') }}
    || ', which systems write where they have no date' as detail
from {{ ref('stg_epi__' ~ input) }}
where
    subject_id is not null and issue is null and {{ dbt_epi._is_placeholder(day) }}
    {{ 'and not is_implied' if input == 'episodes' }}
group by subject_id
{%- endfor %}
