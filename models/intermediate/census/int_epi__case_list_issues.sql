{{ config(materialized=dbt_epi._issues_part()) }}
{%- if dbt_epi._enabled_by('census') %}

{%- set census = dbt_epi._census_inputs() %}

-- One row per sign that the case list lacks a year, or holds some cases twice.
-- depends_on: {{ ref('stg_epi__case_list') }}
with period_years as (
    select
        periods.code,
        periods.case_count,
        cast(each_year as integer) as calendar_year  -- noqa: RF03
    from {{ ref('int_epi__case_periods').render() }} as periods
    {{ dbt_epi._join_integers(
        'each_year', dbt_epi._date_part('year', 'periods.first_day'), dbt_epi._date_part('year', 'periods.last_day')
    ) }}
),

listed_years as (
    select
        code,
        calendar_year,
        sum(case_count) as cases
    from period_years
    group by code, calendar_year
),

outcome_codes as (
    select distinct
        study_id,
        outcome,
        code
    from {{ ref('int_epi__census_outcomes') }}
),

-- Where a year has no row, `cases` is null. A row with a count of 0 says that there were none.
outcome_years as (
    select
        years.study_id,
        outcome_codes.outcome,
        years.calendar_year,
        sum(listed_years.cases) as cases
    from {{ ref('int_epi__census_years').render() }} as years
    inner join outcome_codes on years.study_id = outcome_codes.study_id
    left join listed_years
        on outcome_codes.code = listed_years.code and years.calendar_year = listed_years.calendar_year
    where
        listed_years.code is not null
        or (
            years.start_day <= {{ dbt_epi._new_year('years.calendar_year') }}
            and years.end_day >= {{ dbt_epi._new_year('years.calendar_year + 1') }} - 1
        )
    group by years.study_id, outcome_codes.outcome, years.calendar_year
)

select
    {{ dbt_epi._text("'case_list'") }} as input,
    {{ dbt_epi._text("'empty_year'") }} as issue,
    'in study ' || studies.study || ', outcome ' || outcome_years.outcome || ': the case list has no row for '
    || {{ dbt_epi._joined(
        'case when outcome_years.cases is null then ' ~ dbt_epi._text('outcome_years.calendar_year') ~ ' end', ', '
    ) }}
    || ', unlike the other years; if the data are missing, leave that out of the window' as detail,
    studies.study,
    outcome_years.outcome
from outcome_years
inner join {{ ref('stg_epi__studies').render() }} as studies on outcome_years.study_id = studies.study_id
group by studies.study, outcome_years.outcome
having
    count(outcome_years.cases) < count(*)
    and count(case when outcome_years.cases >= 20 then 1 end) >= 3
    and count(case when outcome_years.cases < 20 then 1 end) <= 1

{%- if census.case_list | selectattr('case_id') | list %}

union all

select
    'case_list' as input,
    'repeated_case' as issue,
    {{ dbt_epi._text('cast(sum(repeats.times - 1) as bigint)') }}
    || ' rows have the id, condition, date, age and labels of another; take them out of the table' as detail,
    null as study,
    {{ dbt_epi._if_only('repeats.condition') }} as outcome
from (
    select
        condition,
        count(*) as times
    from {{ ref('stg_epi__case_list') }}
    where case_id is not null and cases > 0
    group by {{ (['case_id', 'condition', 'onset_day', 'age'] + census.of_cases.values() | list) | join(', ') }}
    having count(*) > 1
) as repeats
having count(*) > 0
{%- endif %}

{% else %}{{ dbt_epi._no_rows() }}{% endif %}
