{{ config(enabled=dbt_epi._is_enabled()) }}

-- One row per study, outcome, stratum and interval, with every count.
with edge_sums as (
    select * from {{ ref('int_epi__edge_sums') }}
),

strata as (
    select * from {{ ref('int_epi__strata') }}
    where is_reported
),

intervals as (
    select * from {{ ref('int_epi__intervals') }}
    where is_reported
),

outcomes as (
    select * from {{ ref('int_epi__outcomes') }}
),

grid as (
    select
        outcomes.study_id,
        outcomes.outcome_id,
        strata.stratum_id,
        intervals.interval_id,
        intervals.interval_unit,
        intervals.last_day - intervals.first_day + 1 as interval_days
    from outcomes
    inner join strata on outcomes.study_id = strata.study_id
    inner join intervals on outcomes.study_id = intervals.study_id
),

-- The stretches of each tally that are open when the interval starts, and what the edges within it add.
counts as (
    select
        grid.*,
        {%- for tally in ['population', 'risk', 'illness'] %}
        cast(coalesce(sum({{ tally }}.opened) over earlier, 0) as bigint) as {{ tally }}_open,
        {%- endfor %}
        coalesce(population.days, 0) as population_days,
        coalesce(population.on_point_day, 0) as point_population,
        coalesce(population.contributors, 0) as period_population,
        coalesce(illness.on_point_day, 0) as point_cases,
        coalesce(illness.contributors, 0) as period_cases,
        {%- for count in ['days', 'subjects', 'on_first_day', 'events', 'cases', 'fate_case', 'fate_competing', 'fate_censored'] %}
        coalesce(population.{{ count }}, 0) + coalesce(risk.{{ count }}, 0) as risk_{{ count }}{{ ',' if not loop.last }}
        {%- endfor %}
    from grid
    {%- for tally in ['population', 'risk', 'illness'] %}
    left join edge_sums as {{ tally }}
        on
            {{ tally }}.tally = '{{ tally }}'
            and grid.study_id = {{ tally }}.study_id
            and grid.stratum_id = {{ tally }}.stratum_id
            and grid.interval_id = {{ tally }}.interval_id
            {%- if tally != 'population' %}
            and grid.outcome_id = {{ tally }}.outcome_id
            {%- endif %}
    {%- endfor %}
    window earlier as (
        partition by grid.study_id, grid.outcome_id, grid.stratum_id, grid.interval_unit
        order by grid.interval_id rows between unbounded preceding and 1 preceding
    )
)

select
    study_id,
    outcome_id,
    stratum_id,
    interval_id,
    interval_days,
    population_open * interval_days + population_days as population_days,
    population_open + point_population as point_population,
    population_open + period_population as period_population,
    illness_open + point_cases as point_cases,
    illness_open + period_cases as period_cases,
    (population_open + risk_open) * interval_days + risk_days as person_days,
    population_open + risk_open + risk_subjects as subjects_at_risk,
    population_open + risk_open + risk_on_first_day as first_day_at_risk,
    risk_events as events,
    risk_cases as cases,
    risk_fate_case as fate_case,
    risk_fate_competing as fate_competing,
    risk_fate_censored as fate_censored
from counts
