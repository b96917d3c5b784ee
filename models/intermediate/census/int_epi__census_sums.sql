{% if dbt_epi._enabled_by('census') %}

{%- set attributes = dbt_epi._census_attributes() %}
{%- set columns = dbt_epi._stratum_columns() %}

-- One row per census study and combination of all its stratum names: for each outcome and day with its `events`, and
-- for each year of the populations that the study uses with its `population`.
with studies as (
    select
        studies.study_id,
        studies.start_day,
        studies.end_day,
        studies.min_age,
        studies.max_age
    from {{ ref('int_epi__checked_studies').render() }} as studies
    where studies.denominator = 'census'
),

finest as (
    select * from ({{ dbt_epi._stratifications() }}) as stratifications
    where is_finest
),

age_groups as (
    {{ dbt_epi._age_groups() }}
),

-- The ages that each study takes in, with -1 for an unknown one, so that rows find their group by an equality.
ages as (
    select
        all_ages.study_id,
        all_ages.age,
        coalesce(age_groups.age_group, 'unknown') as age_group
    from (
        select
            studies.study_id,
            cast(each_age as integer) as age  -- noqa: RF03
        from studies
        {{ dbt_epi._join_integers(
            'each_age',
            'coalesce(studies.min_age, case when studies.max_age is null then -1 else 0 end)',
            'coalesce(studies.max_age, 200)'
        ) }}
        {{ dbt_epi._evaluate_once() }}
    ) as all_ages
    left join age_groups
        on
            all_ages.study_id = age_groups.study_id
            and all_ages.age between age_groups.age_from and coalesce(age_groups.age_to, 200)
),

outcome_codes as (
    select distinct
        study_id,
        outcome_id,
        code
    from {{ ref('int_epi__census_outcomes') }}
),

used_years as (
    select distinct
        study_id,
        population_year
    from {{ ref('int_epi__census_years') }}
),

counted as (
    {%- for table in ['cases', 'populations'] %}
    select
        studies.study_id,
        {%- for column in columns %}
        {%- if column == 'age_group' or column in attributes %}
        case
            when finest.{{ dbt_epi._uses(column) }}
                then {{ 'ages.age_group' if column == 'age_group' else table ~ '.' ~ dbt_epi._by(column) }}
            else '(all)'
        end
        {%- else %}
        {{ dbt_epi._text("'(all)'") }}
        {%- endif %} as {{ dbt_epi._by(column) }},
        {%- endfor %}
        {%- if table == 'cases' %}
        outcome_codes.outcome_id,
        cases.onset_day,
        cases.cases as events,
        cast(null as integer) as population_year,
        {{ dbt_epi._double('null') }} as population
    from {{ ref('stg_epi__case_list').render() }} as cases
    inner join outcome_codes on cases.condition = outcome_codes.code
    inner join studies on outcome_codes.study_id = studies.study_id
    inner join ages on studies.study_id = ages.study_id and coalesce(cases.age, -1) = ages.age
    inner join finest on studies.study_id = finest.study_id
    where
        cases.onset_day between studies.start_day and studies.end_day
        {%- else %}
        cast(null as integer) as outcome_id,
        cast(null as integer) as onset_day,
        cast(null as bigint) as events,
        used_years.population_year,
        populations.population
    from {{ ref('stg_epi__populations').render() }} as populations
    inner join used_years on populations.calendar_year = used_years.population_year
    inner join studies on used_years.study_id = studies.study_id
    inner join ages on studies.study_id = ages.study_id and populations.lowest_age = ages.age
    inner join finest on studies.study_id = finest.study_id
    where
        populations.population > 0
        {%- endif %}
        and {{ table }}.issue is null
        and {{ dbt_epi._is_included(table, attributes) }}
    {{ 'union all' if not loop.last }}
    {%- endfor %}
)

select
    study_id,
    {%- for column in columns %}
    {{ dbt_epi._by(column) }},
    {%- endfor %}
    outcome_id,
    onset_day,
    population_year,
    cast(sum(events) as bigint) as events,
    sum(population) as population
from counted
group by
    {%- for column in columns %}
    {{ dbt_epi._by(column) }},
    {%- endfor %}
    study_id, outcome_id, onset_day, population_year

{% else %}{{ dbt_epi._no_rows() }}{% endif %}
