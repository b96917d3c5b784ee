{{ config(enabled=dbt_epi._has('inputs'), tags=['epi_subject_level']) }}

{%- set skipped = dbt_epi._skipped_studies() %}

-- One row per problem found. Where study and outcome are null, it touches every figure that rests on its input.
-- depends_on: {{ ref('stg_epi__studies') }} {{ ref('stg_epi__exposures') if dbt_epi._has('exposures') }}
with sizes as (
    select * from {{ ref('int_epi__input_sizes') }}
),

warnings as (
    {{ dbt_epi._ignored_keys() }}
    {%- for name, feature in {
        'int_epi__study_issues': 'cohort',
        'int_epi__design_issues': 'cohort',
        'int_epi__cohort_issues': 'epi_cohort',
        'int_epi__definition_issues': 'epi_definitions',
        'int_epi__number_issues': 'number_tests',
        'int_epi__stale_tables': 'feeds',
        'int_epi__missing_levels': 'compare' if dbt_epi._has('cohort') else 'cohort',
    }.items() if dbt_epi._has(feature) %}
    union all
    select
        input,
        issue,
        detail,
        study,
        outcome
    from {{ ref(name) }}
    {%- endfor %}
    {%- if dbt_epi._priorities() %}
    union all
    {{ dbt_epi._unmatched_priorities() }}
    {%- endif %}
    {%- if dbt_epi._has('standard_population') or dbt_epi._has('expected_from') %}
    union all
    select * from {{ ref('int_epi__unknown_ages') }}
    {%- endif %}
    {%- if dbt_epi._has('deaths') or dbt_epi._has('lifetime_risk') %}
    union all
    {{ dbt_epi._life_table_warnings() }}
    {%- endif %}
    {%- if not dbt_epi._is_trial() %}
    union all
    select
        input,
        'empty_input' as issue,
        'the table ' || table_name || ' has no rows' as detail,
        {{ dbt_epi._text('null') }} as study,
        {{ dbt_epi._text('null') }} as outcome
    from sizes
    where is_empty
    union all
    select
        input,
        case when row_count < last_row_count then 'input_shrank' else 'input_grew' end as issue,
        coalesce('the table ' || table_name || ' has ', '') || {{ dbt_epi._text('row_count') }}
        || ' rows, against ' || {{ dbt_epi._text('last_row_count') }}
        || ' in the last finished run' as detail,
        {{ dbt_epi._text('null') }} as study,
        {{ dbt_epi._text('null') }} as outcome
    from sizes
    where
        10 * row_count < 9 * (last_row_count - {{ dbt_epi._rounding_error() }})
        -- In the other inputs, a row that is loaded twice counts once.
        or (input = 'case_list' and last_row_count >= 20 and 2 * row_count > 3 * last_row_count)
    {%- endif %}
)

select
    input,
    {{ dbt_epi._text('null') }} as subject_id,
    issue,
    {{ dbt_epi._text("'warning'") }} as severity,
    detail,
    study,
    outcome
from warnings
{{ dbt_epi._unless_of_skipped(skipped) }}

{%- if skipped %}

union all

{{ dbt_epi._skipped_warnings(skipped) }}
{%- endif %}

{%- if dbt_epi._has('cohort') %}

union all

select
    input,
    subject_id,
    issue,
    severity,
    detail,
    study,
    outcome
from {{ ref('int_epi__row_issues') }}
{{ dbt_epi._unless_of_skipped(skipped) }}
{%- endif %}

{%- for feature in ['life_table', 'census'] if dbt_epi._has(feature) %}

union all

select
    input,
    {{ dbt_epi._text('null') }} as subject_id,
    issue,
    severity,
    detail,
    study,
    outcome
from {{ ref('int_epi__' ~ feature ~ '_issues') }}
{{ dbt_epi._unless_of_skipped(skipped) }}
{%- endfor %}
