{% if dbt_epi._enabled_by('epi_definitions') %}

{{ config(materialized=dbt_epi._issues_part()) }}

-- One row per definition that no record fits, and per pattern in the configuration that matches none.
-- The cases of a case list count as records.
with definitions as (
    {{ dbt_epi._named_definitions() }}
),

{%- if dbt_epi._has('census') %}

case_codes as (
    select distinct code from {{ ref('int_epi__case_years') }}
),
{%- endif %}

used_definitions as (
    {%- if dbt_epi._has('cohort') %}
    select definitions.definition
    from {{ ref('int_epi__code_counts').render() }} as counts
    inner join definitions on counts.definition_id = definitions.definition_id
    {{ 'union all' if dbt_epi._has('census') }}
    {%- endif %}
    {%- if dbt_epi._has('census') %}
    select picked.definition from ({{ dbt_epi._defined_codes('case_codes') }}) as picked
    {%- endif %}
),

used_patterns as (
    {%- if dbt_epi._has('cohort') %}
    select pattern from {{ ref('int_epi__code_matches') }}
    {{ 'union all' if dbt_epi._has('census') }}
    {%- endif %}
    {%- if dbt_epi._has('census') %}
    select matched.pattern from ({{ dbt_epi._pattern_matches('case_codes') }}) as matched
    {%- endif %}
),

details as (
    select 'no record fits definition ' || definitions.definition as detail
    from definitions
    left join used_definitions on definitions.definition = used_definitions.definition
    where used_definitions.definition is null

    union

    select
        'in definition ' || patterns.definition || ', the pattern ' || patterns.pattern
        || ' matches no record' as detail
    from {{ ref('int_epi__code_patterns').render() }} as patterns
    left join used_patterns as used on patterns.pattern = used.pattern
    where patterns.is_written and used.pattern is null
)

select
    {{ dbt_epi._text("'definitions'") }} as input,
    {{ dbt_epi._text("'unmatched_value'") }} as issue,
    detail
from details

{% else %}{{ dbt_epi._no_rows() }}{% endif %}
