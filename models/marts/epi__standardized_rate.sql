{{ config(enabled=dbt_epi._is_enabled()) }}

{%- set other_labels = [] %}
{%- for column in dbt_epi._stratum_columns() if column != 'age_group' %}
{%- do other_labels.append('strata.' ~ dbt_epi._by(column)) %}
{%- endfor %}
{%- set keys = ['study_id', 'outcome_id', 'interval_id', 'group_id'] %}

-- One row per cell of each stratification by age group, with the age group taken out.
with stratifications as (
    select
        stratifications.*,
        studies.standard_population
    from {{ ref('stg_epi__stratifications') }} as stratifications
    inner join {{ ref('int_epi__checked_studies') }} as studies on stratifications.study_id = studies.study_id
    where stratifications.is_reported and stratifications.uses_age_group and studies.standard_population is not null
),

-- Strata that differ only in age form a group. The unstratified group is there even if nobody is.
strata as (
    select
        strata.*,
        stratifications.stratified_by_without_age,
        stratifications.standard_population,
        min(strata.stratum_id) over (
            partition by stratifications.stratification_id, {{ other_labels | join(', ') }}
        ) as group_id
    from {{ ref('int_epi__strata') }} as strata
    inner join stratifications
        on
            strata.study_id = stratifications.study_id
            and (
                strata.stratification_id = stratifications.stratification_id
                or (strata.stratified_by = 'overall' and stratifications.stratified_by_without_age = 'overall')
            )
),

age_groups as (
    select * from {{ ref('stg_epi__age_groups') }}
),

-- One cell of each group stands for it, and lends its labels.
group_cells as (
    select
        cells.*,
        strata.group_id,
        strata.stratified_by_without_age,
        strata.standard_population
    from {{ ref('int_epi__cells') }} as cells
    inner join strata on cells.study_id = strata.study_id and cells.stratum_id = strata.stratum_id
),

age_cells as (
    select
        groups.study_id,
        groups.outcome_id,
        groups.interval_id,
        groups.group_id,
        groups.rate_per as per,
        groups.confidence,
        groups.z,
        age_groups.weight,
        coalesce(cells.events, 0) as exact_events,
        {{ dbt_epi._shown('coalesce(cells.events, 0)') }} as events,
        coalesce(cells.person_time, 0) as person_time
    from group_cells as groups
    inner join age_groups on groups.study_id = age_groups.study_id
    left join group_cells as cells
        on {{ dbt_epi._same(keys, 'groups', 'cells') }} and age_groups.age_from = cells.age_from
    where groups.stratum_id = groups.group_id
),

standardized as (
    {{ dbt_epi._standardized_rate('age_cells', keys) }}
),

totals as (
    select
        {{ keys | join(', ') }},
        {{ dbt_epi._is_small('sum(exact_events)') }} as is_suppressed,
        {{ dbt_epi._shown('sum(exact_events)', dbt_epi._is_small('sum(exact_events)')) }} as events
    from age_cells
    group by {{ keys | join(', ') }}
)

select
    groups.study,
    groups.outcome,
    {{- dbt_epi._interval_columns('groups') }}
    groups.stratified_by_without_age as stratified_by,
    {{ dbt_epi._text("'(all)'") }} as age_group,
    cast(null as integer) as age_from,
    {%- for column in dbt_epi._stratum_columns() if column != 'age_group' %}
    groups.{{ dbt_epi._by(column) }} as {{ dbt_epi._quote(column) }},
    {%- endfor %}
    totals.is_suppressed,
    totals.events,
    standardized.person_time,
    groups.rate_per * {{ dbt_epi._ratio('totals.events', 'standardized.person_time') }} as crude_rate,
    {%- for column in dbt_epi._and_limits(['rate']) %}
    case when not totals.is_suppressed then standardized.{{ column }} end as {{ column }},
    {%- endfor %}
    groups.standard_population,
    standardized.empty_age_groups
from group_cells as groups
inner join standardized on {{ dbt_epi._same(keys, 'groups', 'standardized') }}
inner join totals on {{ dbt_epi._same(keys, 'groups', 'totals') }}
where groups.stratum_id = groups.group_id
