{{ config(materialized=dbt_epi._issues_part()) }}
{%- if dbt_epi._enabled_by('census') %}

{%- set attributes = dbt_epi._census_inputs().attributes %}
{%- set has_people = 'false' if dbt_epi._has_counts_alone() else 'true' %}

-- One row per problem with the case list, the populations or a census study.
with studies as (
    select * from {{ ref('stg_epi__studies') }}
    where denominator = 'census'
),

years as (
    select * from {{ ref('int_epi__census_years') }}
),

sizes as (
    select
        study_id,
        subset_id,
        population_year,
        sum(population) as population
    from ({{ dbt_epi._people_by_subset() }}) as people
    group by study_id, subset_id, population_year
),

dated as (
    select
        min(first_day) as first_day,
        max(last_day) as last_day
    from {{ ref('int_epi__case_periods') }}
    where has_cases and period_unit in ('day', 'week', 'month')
),

default_windows as (
    select
        studies.study,
        case when studies.configured_start_day is null then years.start_day end as start_day,
        case when studies.configured_end_day is null then years.end_day end as end_day
    from years
    inner join studies on years.study_id = studies.study_id
    where years.calendar_year is not null
),

crowded_years as (
    select
        events.*,
        coalesce(sizes.population, 0) as population,
        row_number() over (
            partition by events.study_id order by events.events desc, events.calendar_year asc, events.outcome_id asc
        ) as place
    from (
        select
            study_id,
            outcome_id,
            subset_id,
            calendar_year,
            population_year,
            cast(sum(events) as bigint) as events
        from {{ ref('int_epi__census_events') }}
        group by study_id, outcome_id, subset_id, calendar_year, population_year
    ) as events
    left join sizes
        on
            events.study_id = sizes.study_id
            and events.subset_id = sizes.subset_id
            and events.population_year = sizes.population_year
    where {{ has_people }} and events.events > coalesce(sizes.population, 0) * (1 + 1e-12)
),

-- A band is taken to end where its year's next one starts, but the labels of some rows may say that it goes on.
widely_banded as (
    select distinct
        studies.study_id,
        studies.study,
        studies.min_age,
        studies.max_age,
        populations.lowest_age,
        populations.highest_age,
        populations.age_label
    from {{ ref('stg_epi__populations').render() }} as populations
    inner join {{ ref('int_epi__population_bands').render() }} as bands
        on populations.calendar_year = bands.calendar_year and populations.lowest_age = bands.lowest_age
    inner join years on bands.calendar_year = years.population_year
    inner join studies on years.study_id = studies.study_id
    where
        bands.highest_labelled_age > bands.highest_age
        and populations.highest_age > bands.highest_age
        and populations.issue is null
        and populations.population > 0
        and {{ dbt_epi._is_included('populations', attributes) }}
),

age_groups as (
    {{ dbt_epi._age_groups() }}
),

named as (
    {{ dbt_epi._census_outcome_names() }}
),

warnings as (
    select
        *,
        {{ dbt_epi._text('null') }} as study,
        {{ dbt_epi._text('null') }} as outcome
    from {{ ref('int_epi__miscount_issues') }}

    union all

    select * from {{ ref('int_epi__census_label_issues') }}

    union all

    select * from {{ ref('int_epi__unpeopled_issues') }}

    union all

    select * from {{ ref('int_epi__case_list_issues') }}

    union all

    select
        'populations' as input,
        'uneven_bands' as issue,
        'study ' || wide.study || ' has an age group or limit within the band ' || min(wide.age_label)
        || ' of some rows, whose people all count at its lowest age' as detail,
        wide.study,
        null as outcome
    from widely_banded as wide
    left join age_groups on wide.study_id = age_groups.study_id
    where
        age_groups.age_from between wide.lowest_age + 1 and wide.highest_age
        or wide.min_age between wide.lowest_age + 1 and wide.highest_age
        or wide.max_age between wide.lowest_age and wide.highest_age - 1
    group by wide.study

    union all

    select
        'populations' as input,
        'population_carried' as issue,
        'there is no population for ' || {{ dbt_epi._text('years.calendar_year') }} || ', so that of '
        || {{ dbt_epi._text('years.population_year') }} || ' stands for it' as detail,
        {{ dbt_epi._if_only('studies.study') }} as study,
        null as outcome
    from years
    inner join studies on years.study_id = studies.study_id
    where years.population_year <> years.calendar_year
    group by years.calendar_year, years.population_year

    union all

    select
        'case_list' as input,
        'stale_input' as issue,
        'a window starts on ' || {{ dbt_epi._iso_date('min(default_windows.start_day)') }}
        || ', but the first case is on '
        || {{ dbt_epi._iso_date('dated.first_day') }} || '; if the list starts then, set start_date' as detail,
        {{ dbt_epi._if_only('default_windows.study') }} as study,
        null as outcome
    from default_windows
    inner join dated on default_windows.start_day < dated.first_day - 90
    group by dated.first_day

    union all

    select
        'case_list' as input,
        'stale_input' as issue,
        'a window ends on ' || {{ dbt_epi._iso_date('max(default_windows.end_day)') }} || ', but the last case is on '
        || {{ dbt_epi._iso_date('dated.last_day') }} || '; if the list ends then, set end_date' as detail,
        {{ dbt_epi._if_only('default_windows.study') }} as study,
        null as outcome
    from default_windows
    inner join dated on default_windows.end_day > dated.last_day + 90
    group by dated.last_day

    union all

    select
        'studies' as input,
        'empty_study' as issue,
        {%- if dbt_epi._has_counts_alone() %}
        'the window of study ' || studies.study || ' is empty' as detail,
        {%- else %}
        'nobody is in the population of study ' || studies.study
        || ': its window is empty, or no row of the populations fits its ages and include' as detail,
        {%- endif %}
        studies.study,
        null as outcome
    from studies
    left join sizes on studies.study_id = sizes.study_id
    where
        sizes.study_id is null
        and (
            {{ has_people }}
            or studies.study_id in (
                select years.study_id from years
                where years.calendar_year is null
            )
        )

    union all

    select
        'studies' as input,
        'more_cases_than_people' as issue,
        'in study ' || studies.study || ', a year has more cases of '
        || {{ dbt_epi._joined('named.outcome', ', and of ') }}
        || ' than people: ' || min(case
            when crowded_years.place = 1
                then
                    {{ dbt_epi._text('crowded_years.events') }} || ' among '
                    || {{ dbt_epi._text('cast(floor(crowded_years.population) as bigint)') }} || ', in '
                    || {{ dbt_epi._text('crowded_years.calendar_year') }}
        end) || '; are the populations in thousands, '
        || 'or is the case list the wrong table, such as one of people?' as detail,
        studies.study,
        {{ dbt_epi._if_only('named.outcome') }} as outcome
    from crowded_years
    inner join studies on crowded_years.study_id = studies.study_id
    inner join named
        on crowded_years.study_id = named.study_id and crowded_years.outcome_id = named.outcome_id
    group by studies.study
)

select
    {{ dbt_epi._text('input') }} as input,
    issue,
    {{ dbt_epi._text("'warning'") }} as severity,
    detail,
    study,
    outcome
from warnings
{%- for input in ['case_list', 'populations'] %}

union all

select
    '{{ input }}' as input,
    issue,
    'error' as severity,
    detail,
    null as study,
    null as outcome
from {{ ref('stg_epi__' ~ input) }}
where issue is not null
{%- endfor %}

{% else %}{{ dbt_epi._no_rows() }}{% endif %}
