{{ config(enabled=dbt_epi._has('cohort'), materialized=dbt_epi._issues_part()) }}

{%- set episodes = ref('stg_epi__episodes').render() %}
{%- set observed = ref('int_epi__observed').render() %}
{%- set no_text = dbt_epi._text('null') %}
{%- set words_for_death = [] %}
{%- for word in ['death', 'deaths', 'died', 'dead', 'deceased'] %}
{%- do words_for_death.extend([word, word | title, word | upper]) %}
{%- endfor %}

-- One row per sign that the inputs or a study do not mean what their author thinks.
-- depends_on: {{ ref('int_epi__population') }}
{%- if dbt_epi._has('target') %}
-- depends_on: {{ ref('int_epi__target_episodes') }}
{%- endif %}
with studies as (
    select * from {{ ref('stg_epi__studies') }}
    where denominator = 'cohort'
),

outcomes as (
    select
        conditions.*,
        studies.study,
        coalesce(studies.configured_end_day, {{ dbt_epi._forever() }}) as end_day,
        'in study ' || studies.study || ', outcome ' || conditions.outcome || ': ' as place
    from {{ ref('stg_epi__outcome_conditions').render() }} as conditions
    inner join studies on conditions.study_id = studies.study_id
    where conditions.role = 'outcome'
),

used as (
    {{ dbt_epi._used_conditions() }}
),

everyone as (
    select
        min(subject_id) as first_id,
        max(end_day) as last_day,
        count(*) as subjects
    from {{ observed }}
    where is_last
),

-- What everyone has on their last day, the first subject has. That is seldom anything, which saves joining the rest.
first_exit_conditions as (
    select distinct
        episodes.condition,
        everyone.subjects
    from everyone
    inner join {{ observed }} as exits on everyone.first_id = exits.subject_id
    inner join {{ episodes }} as episodes
        on exits.subject_id = episodes.subject_id and exits.end_day = episodes.onset_day
    where everyone.subjects >= 20 and exits.is_last and episodes.condition <> 'death'
),

exit_conditions as (
    select episodes.condition
    from first_exit_conditions
    inner join {{ episodes }} as episodes on first_exit_conditions.condition = episodes.condition
    inner join {{ observed }} as exits on episodes.subject_id = exits.subject_id and episodes.onset_day = exits.end_day
    where episodes.issue is null and exits.is_last
    group by episodes.condition, first_exit_conditions.subjects
    having count(distinct episodes.subject_id) = first_exit_conditions.subjects
),

-- Under another word than `death` it may be a cohort's exit, after which nobody stays at risk.
undated_deaths as (
    select episodes.subject_id
    from {{ episodes }} as episodes
    left join {{ observed }} as exits on episodes.subject_id = exits.subject_id and exits.is_last
    where
        episodes.condition in ({{ dbt_epi._literals(words_for_death) }})
        and (episodes.condition = 'death' or exits.end_day > episodes.onset_day)
        and episodes.death_day is null and episodes.subject_id is not null and episodes.issue is null
),

-- Those of the first 60 days are each a death_after_observation. Those after everyone's last day are rightly left out.
deaths as (
    select
        outcomes.study,
        outcomes.outcome,
        count(*) as total,
        count(case when exits.death_day > exits.end_day then 1 end) as late,
        count(case when exits.death_day > exits.end_day + 60 then 1 end) as long_after
    from {{ observed }} as exits
    cross join everyone
    inner join outcomes on outcomes.condition = 'death'
    where exits.is_last and exits.death_day <= least(everyone.last_day, outcomes.end_day)
    group by outcomes.study, outcomes.outcome
),

lengthened_episodes as (
    select distinct
        outcomes.study,
        outcomes.outcome,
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
    'everyone has ' || exit_conditions.condition || ' on their last day observed; if that date is an exit, add a '
    || '`where` that says for whom it is the event' as detail,
    used.study,
    used.outcome
from exit_conditions
left join used on exit_conditions.condition = used.condition

union all

select
    'episodes' as input,
    'death_as_episode' as issue,
    {{ dbt_epi._text('count(distinct subject_id)') }} || ' have an episode of death and no death date, and so stay at '
    || 'risk; give it as epi_deaths, the `death` of epi_cohort, or the death_date of the subjects' as detail,
    {{ no_text }} as study,
    {{ no_text }} as outcome
from undated_deaths
having count(*) > 0

union all

select
    'subjects' as input,
    'uncounted_deaths' as issue,
    {{ dbt_epi._text('late') }} || ' of ' || {{ dbt_epi._text('total') }}
    || ' deaths come after the last day observed; if deaths are known for everyone, let observation run to the '
    || 'death, or to the day up to which they are known' as detail,
    study,
    outcome
from deaths
where long_after >= 10 and 4 * late > total

union all

select
    'studies' as input,
    'duration_unused' as issue,
    place || 'most episodes end on their onset day, and keep that end; for duration_days to apply, map end_date to null'
        as detail,
    study,
    outcome
from lengthened_episodes
group by study, outcome, place
having 2 * count(case when end_day = onset_day then 1 end) > count(*)

{%- set has_curves = not execute or dbt_epi._studies() | rejectattr('cumulative_incidence', 'false') | list %}
{%- if dbt_epi._has('curves') and has_curves %}

union all

select distinct
    'studies' as input,
    'late_entry' as issue,
    outcomes.place || {{ dbt_epi._text('late.subjects') }}
    || ' come to be at risk only after entry, and are on no curve' as detail,
    outcomes.study,
    outcomes.outcome
from {{ ref('int_epi__late_entries').render() }} as late
inner join outcomes on late.study_id = outcomes.study_id and late.outcome_id = outcomes.outcome_id
{%- endif %}

{%- if dbt_epi._has('curves') and dbt_epi._has('start_date') %}

union all

-- They were observed before start_date, and enter on it or when they are next observed, not as another rule is met.
select
    'studies' as input,
    'clock_restarted' as issue,
    'in study ' || studies.study || ', start_date cuts into the observation of '
    || {{ dbt_epi._text('count(distinct population.subject_id)') }}
    || ', so their day 0 is not their entry; leave it out, or pick entrants with a target' as detail,
    studies.study,
    {{ no_text }} as outcome
from studies
inner join {{ ref('int_epi__population').render() }} as population on studies.study_id = population.study_id
inner join {{ observed }} as earlier on population.subject_id = earlier.subject_id
left join {{ observed }} as resumed
    on population.subject_id = resumed.subject_id and population.entry_day = resumed.start_day
where
    not studies.is_calendar
    and not studies.has_target
    and population.start_day = population.entry_day
    and earlier.start_day < studies.configured_start_day
    and (population.entry_day = studies.configured_start_day or resumed.subject_id is not null)
group by studies.study
{%- endif %}

{{- dbt_epi._prevalent_users() }}
{{- dbt_epi._later_episodes() }}
{{- dbt_epi._censored_before_entry() }}

{%- if dbt_epi._lacks_declared_deaths() %}

union all

select
    'subjects' as input,
    'missing_deaths' as issue,
    'the source of epi_omop declares `death`, but the database has no such table, so nobody counts as dead' as detail,
    {{ no_text }} as study,
    {{ no_text }} as outcome
{%- endif %}
