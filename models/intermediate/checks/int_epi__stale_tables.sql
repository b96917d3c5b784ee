{{ config(materialized=dbt_epi._issues_part()) }}
{%- if dbt_epi._enabled_by('feeds') %}

{%- set last_day = dbt_epi._as_of_day() - dbt_epi._setting('epi_reporting_lag_days') if execute else 0 %}

-- One row per study and table of a stacked input that falls silent while the other tables go on.
{%- if dbt_epi._has('census') %}
-- depends_on: {{ ref('stg_epi__case_list') }}
{%- endif %}
-- noqa: disable=LT02
with days as (
    {{ dbt_epi._days_of_feeds() }}
),

feeds as (
    select
        input,
        table_name,
        max(record_day) as last_day,
        {{ dbt_epi._if_shared('condition') }} as condition,
        max(min(record_day)) over (partition by input) as latest_start_day,
        max(max(record_day)) over (partition by input) as latest_day
    from days
    where record_day <= {{ dbt_epi._as_of_day() }}
    group by input, table_name
),

{% if dbt_epi._has('cohort') -%}
observed as (
    select max(end_day) as end_day from {{ ref('int_epi__observed') }}
    having count(*) > 0
),

{% endif -%}
uses as (
    {%- if dbt_epi._has('cohort') %}
    select
        {{ dbt_epi._text("'episodes'") }} as input,
        studies.study,
        outcomes.outcome,
        outcomes.condition,
        least(coalesce(studies.configured_end_day, studies.as_of_day), observed.end_day) as end_day
    from {{ ref('stg_epi__outcome_conditions').render() }} as outcomes
    inner join {{ ref('stg_epi__studies').render() }} as studies on outcomes.study_id = studies.study_id
    cross join observed
    {%- endif %}
    {{ 'union all' if dbt_epi._has('cohort') and dbt_epi._has('census') }}
    {%- if dbt_epi._has('census') %}
    select distinct
        {{ dbt_epi._text("'case_list'") }} as input,
        studies.study,
        outcomes.outcome,
        outcomes.code as condition,
        years.end_day
    from {{ ref('int_epi__census_outcomes').render() }} as outcomes
    inner join {{ ref('int_epi__census_years').render() }} as years on outcomes.study_id = years.study_id
    inner join {{ ref('stg_epi__studies').render() }} as studies on outcomes.study_id = studies.study_id
    {%- endif %}
),

-- A table that starts about when this one stops, or later, is taken to replace it: they are split by time.
silences as (
    select
        feeds.input,
        feeds.table_name,
        feeds.last_day,
        uses.study,
        least(feeds.latest_day, min(uses.end_day), {{ last_day }}) as end_day,
        case when feeds.condition is not null then {{ dbt_epi._if_only('uses.outcome') }} end as outcome
    from feeds
    inner join uses on feeds.input = uses.input
    where
        (feeds.condition is null or feeds.condition = uses.condition)
        and feeds.latest_start_day < feeds.last_day - 90
    group by feeds.input, feeds.table_name, feeds.last_day, feeds.latest_day, feeds.condition, uses.study
)

-- It is held against the same days of the year before, so that a quiet season is no alarm.
select
    silences.input,
    {{ dbt_epi._text("'stale_table'") }} as issue,
    'the table ' || silences.table_name || ' has nothing after ' || {{ dbt_epi._iso_date('silences.last_day') }}
    || '; load the rest, or end the study there' as detail,
    silences.study,
    silences.outcome
from silences
inner join days on silences.input = days.input and silences.table_name = days.table_name
where
    silences.end_day > silences.last_day + 30
    and days.record_day between silences.last_day - 364 and silences.end_day - 365
group by silences.input, silences.table_name, silences.last_day, silences.study, silences.outcome
having sum(days.records) >= 20

{% else %}{{ dbt_epi._no_rows() }}{% endif %}
