{{ config(materialized=dbt_epi._issues_part()) }}
{%- if dbt_epi._enabled_by('census') %}

{%- set attributes = dbt_epi._census_attributes() %}
{%- set stratum_names = [] %}
{%- for study in dbt_epi._census_studies('strata') %}
{%- do stratum_names.extend(dbt_epi._flat(dbt_epi._splits(study))) %}
{%- endfor %}
{%- set stratum_names = stratum_names | reject('eq', 'age_group') | unique | list %}

-- One row per problem with the case list, the populations or a census study.
with studies as (
    select * from {{ ref('stg_epi__studies') }}
    where denominator = 'census'
),

years as (
    select * from {{ ref('int_epi__census_years') }}
),

labels as (
    select distinct
        'case_list' as input,
        'condition' as column_name,
        code as label,
        false as is_stratum
    from {{ ref('int_epi__case_years') }}
    {%- for column in attributes %}
    {%- for input in ['case_list', 'populations'] %}
    union all
    select distinct
        '{{ input }}' as input,
        {{ dbt_epi._literal(column) }} as column_name,
        {{ dbt_epi._by(column) }} as label,
        {{ 'true' if column in stratum_names else 'false' }} as is_stratum
    from {{ ref('stg_epi__' ~ input) }}
    where issue is null
    {%- endfor %}
    {%- endfor %}
),

used_years as (
    select distinct
        study_id,
        population_year
    from years
),

-- The labels that have people in each study.
peopled as (
    select distinct
        {%- for column in stratum_names %}
        populations.{{ dbt_epi._by(column) }},
        {%- endfor %}
        studies.study_id
    from {{ ref('stg_epi__populations').render() }} as populations
    inner join used_years on populations.calendar_year = used_years.population_year
    inner join studies on used_years.study_id = studies.study_id
    where
        populations.issue is null
        and populations.population > 0
        and populations.lowest_age between coalesce(studies.min_age, 0) and coalesce(studies.max_age, 200)
        and {{ dbt_epi._is_included('populations', attributes) }}
),

levels as (
    select
        study_id,
        'age_group' as column_name,
        age_group as label
    from ({{ dbt_epi._age_groups() }}) as age_groups
    {%- for column in stratum_names %}
    union
    select
        study_id,
        {{ dbt_epi._literal(column) }} as column_name,
        {{ dbt_epi._by(column) }} as label
    from peopled
    {%- endfor %}
),

unmatched_settings as (
    select
        study_id,
        'the condition ' || condition || ' matches nothing' as words
    from {{ ref('int_epi__census_outcomes') }}
    where code is null
    union
    select
        configured.study_id,
        'the ' || configured.role || ' ' || configured.column_name || ' ' || configured.label
        || ' matches nothing in the populations' as words
    from ({{ dbt_epi._configured_labels() }}) as configured
    left join labels
        on
            labels.input = 'populations'
            and configured.column_name = labels.column_name
            and configured.label = labels.label
    left join levels
        on
            configured.study_id = levels.study_id
            and configured.column_name = levels.column_name
            and configured.label = levels.label
    where case configured.role when 'included' then labels.label else levels.label end is null
),

dated as (
    select
        min(first_dated_day) as first_day,
        max(last_dated_day) as last_day
    from {{ ref('int_epi__case_years') }}
),

default_windows as (
    select
        min(case when studies.configured_start_day is null then years.start_day end) as start_day,
        max(case when studies.configured_end_day is null then years.end_day end) as end_day
    from years
    inner join studies on years.study_id = studies.study_id
    where years.calendar_year is not null
),

warnings as (
    select distinct
        'populations' as input,
        'population_carried' as issue,
        'there is no population for ' || {{ dbt_epi._text('calendar_year') }} || ', so that of '
        || {{ dbt_epi._text('population_year') }} || ' stands for it' as detail
    from years
    where population_year <> calendar_year

    union all

    select
        'case_list' as input,
        'unmatched_value' as issue,
        'the ' || column_name || ' ' || label
        || ' has cases, but is not in the populations, so it has no rate' as detail
    from labels
    where is_stratum and label <> 'unknown'
    group by column_name, label
    having max(input) = 'case_list'

    union all

    select
        input,
        'mixed_case' as issue,
        column_name || ' has labels that differ only in case, and count apart: ' || min(label) || ' and ' || max(label)
            as detail
    from labels
    group by input, column_name, lower(label)
    having count(*) > 1

    union all

    select
        min(input) as input,
        'reserved_label' as issue,
        column_name || ' has the label (all), which would pass for a total, so it is shown in quotes' as detail
    from labels
    where is_stratum and label = {{ dbt_epi._literal("'(all)'") }}
    group by column_name

    union all

    select
        'case_list' as input,
        'stale_input' as issue,
        'a window starts on ' || {{ dbt_epi._iso_date('default_windows.start_day') }} || ', but the first case is on '
        || {{ dbt_epi._iso_date('dated.first_day') }} || '; if the list starts then, set start_date' as detail
    from default_windows
    inner join dated on default_windows.start_day < dated.first_day - 90

    union all

    select
        'case_list' as input,
        'stale_input' as issue,
        'a window ends on ' || {{ dbt_epi._iso_date('default_windows.end_day') }} || ', but the last case is on '
        || {{ dbt_epi._iso_date('dated.last_day') }} || '; if the list ends then, set end_date' as detail
    from default_windows
    inner join dated on default_windows.end_day > dated.last_day + 90

    union all

    select
        'studies' as input,
        'unmatched_value' as issue,
        'in study ' || studies.study || ', ' || unmatched_settings.words as detail
    from unmatched_settings
    inner join studies on unmatched_settings.study_id = studies.study_id

    union all

    select
        'studies' as input,
        'empty_study' as issue,
        'nobody is in the population of study ' || studies.study
        || ': its window is empty, or no row of the populations fits its ages and include' as detail
    from studies
    left join peopled on studies.study_id = peopled.study_id
    where peopled.study_id is null
)

select
    {{ dbt_epi._text('input') }} as input,
    issue,
    {{ dbt_epi._text("'warning'") }} as severity,
    detail
from warnings
{%- for input in ['case_list', 'populations'] %}

union all

select
    '{{ input }}' as input,
    issue,
    'error' as severity,
    detail
from {{ ref('stg_epi__' ~ input) }}
where issue is not null
{%- endfor %}

{% else %}{{ dbt_epi._no_rows() }}{% endif %}
