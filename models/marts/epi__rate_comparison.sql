{{ config(enabled=dbt_epi._is_enabled()) }}

{%- set keys = ['study_id', 'outcome_id', 'interval_id', 'compared_column', 'level'] %}

-- One row per cell of each compared name, but for its reference level.
-- The name's own strata give the crude estimates, and those by age group and that name the adjusted one.
with strata as (
    select
        strata.study_id,
        strata.stratum_id,
        strata.stratification_id,
        stratifications.compared_column,
        stratifications.reference_level,
        stratifications.stratified_by = stratifications.compared_column as in_crude,
        case stratifications.compared_column
            {%- for column in dbt_epi._stratum_columns() %}
            when {{ dbt_epi._literal(column) }} then strata.{{ dbt_epi._by(column) }}
            {%- endfor %}
        end as level,
        case when stratifications.compared_column = 'age_group' then '(all)' else strata.by_age_group end as matched_on
    from {{ ref('int_epi__strata') }} as strata
    inner join {{ ref('stg_epi__stratifications') }} as stratifications
        on strata.stratification_id = stratifications.stratification_id
    where stratifications.compared_column is not null
),

cells as (
    select
        cells.*,
        strata.stratification_id,
        strata.compared_column,
        strata.reference_level,
        strata.in_crude,
        strata.level,
        strata.matched_on
    from {{ ref('int_epi__cells') }} as cells
    inner join strata on cells.study_id = strata.study_id and cells.stratum_id = strata.stratum_id
),

pairs as (
    select
        {%- for key in keys %}
        cells.{{ key }},
        {%- endfor %}
        cells.in_crude,
        not cells.in_crude as in_adjusted,
        cells.rate_per as per,
        cells.confidence,
        cells.z,
        {{ dbt_epi._is_small('cells.events', 'reference_cells.events') }} as is_small,
        {{ dbt_epi._shown('cells.events') }} as events,
        cells.person_time,
        {{ dbt_epi._shown('reference_cells.events') }} as reference_events,
        reference_cells.person_time as reference_person_time
    from cells
    left join cells as reference_cells
        on
            cells.stratification_id = reference_cells.stratification_id
            and cells.outcome_id = reference_cells.outcome_id
            and cells.interval_id = reference_cells.interval_id
            and cells.matched_on = reference_cells.matched_on
            and reference_cells.level = reference_cells.reference_level
    where cells.level <> cells.reference_level
),

compared as (
    {{ dbt_epi._compare_rates('pairs', keys) }}
)

select
    {{ dbt_epi._cell_columns('cells') }}
    cells.reference_level,
    {%- for column in dbt_epi._and_limits(['rate_ratio', 'rate_difference', 'adjusted_rate_ratio']) %}
    case when not pairs.is_small then compared.{{ column }} end as {{ column }},
    {%- endfor %}
    pairs.is_small as is_suppressed
from cells
inner join pairs on {{ dbt_epi._same(keys, 'cells', 'pairs') }}
inner join compared on {{ dbt_epi._same(keys, 'cells', 'compared') }}
where cells.in_crude and pairs.in_crude
