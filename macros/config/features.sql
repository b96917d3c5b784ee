{# Which models a project has a use for. This is settled while dbt parses, from the variables as they are written. #}

{# A feature is one of these, another variable, a key of a study, or `target.` and keys of a target with | between them. #}
{% macro _has(feature) %}
    {% set features = dbt_epi._resolved().setdefault('features', {}) %}
    {% if feature not in features %}{% do features.update({feature: dbt_epi._resolve_feature(feature)}) %}{% endif %}
    {{ return(features[feature]) }}
{% endmacro %}


{% macro _resolve_feature(feature) %}
    {% set switches = {
        'cohort': ['epi_subjects', 'epi_observation_periods', 'epi_episodes', 'epi_exposures', 'epi_deaths', 'epi_omop', 'epi_cohort'],
        'census': ['epi_case_list', 'epi_populations'],
    } %}
    {% if feature in switches %}{{ return(dbt_epi._is_set(*switches[feature])) }}{% endif %}
    {% if feature == 'inputs' %}{{ return(dbt_epi._has('cohort') or dbt_epi._has('census')) }}{% endif %}
    {% if feature == 'exposures' %}{{ return(dbt_epi._is_set('epi_exposures') or dbt_epi._may_set('epi_cohort', 'exposures')) }}{% endif %}
    {% if feature in ['near', 'stockpile'] %}{{ return(dbt_epi._definitions_may_set(feature)) }}{% endif %}
    {% if feature == 'number_tests' %}{{ return(dbt_epi._may_test_numbers()) }}{% endif %}
    {% if feature == 'feeds' %}{{ return(dbt_epi._may_have_feeds()) }}{% endif %}
    {% if feature == 'curves' %}
        {{ return(dbt_epi._has('cumulative_incidence') or dbt_epi._has('time_scale') or dbt_epi._may_set('epi_cohort', 'times')) }}
    {% endif %}
    {% if feature == 'follow_up' %}{{ return(dbt_epi._has('time_scale') or dbt_epi._may_set('epi_cohort', 'times')) }}{% endif %}
    {% if feature == 'life_table' %}{{ return(dbt_epi._has('cohort') and dbt_epi._has('epi_life_table') and dbt_epi._has('net_survival')) }}{% endif %}
    {% if feature.startswith('target.') %}{{ return(dbt_epi._may_set_on_a_target(feature[7:].split('|'))) }}{% endif %}
    {% if feature.startswith('epi_') %}{{ return(dbt_epi._is_set(feature) and dbt_epi._has('inputs') and dbt_epi._variable(feature) is not false) }}{% endif %}

    {% if dbt_epi._macros_may_set(feature) %}{{ return(true) }}{% endif %}
    {% set studies = dbt_epi._variable('epi_studies') %}
    {% set studies = dbt_epi._unprinted(studies) if studies is string else studies %}
    {% for study in (studies.values() if studies is mapping and dbt_epi._has('inputs') else []) %}
        {#- Nested Jinja could raise, so it is not rendered yet, and may turn out to be anything. -#}
        {% if feature == 'joinpoints' and study is mapping and '{' in study.get('trend') | string %}{{ return(true) }}{% endif %}
        {% if study is string or (study is mapping and (study.get(feature) not in [none, false] or '{' in study | join)) %}
            {{ return(true) }}
        {% endif %}
    {% endfor %}
    {{ return(false) }}
{% endmacro %}


{% macro _may_set(variable, key) %}
    {% set given = dbt_epi._variable(variable) if dbt_epi._is_set(variable) else {} %}
    {{ return(given is string or (given is mapping and (given.get(key) is not none or '{' in given | join))) }}
{% endmacro %}


{#
    Switches a model off unless the project has all the features named. A user's `+enabled: true` overrules that, so
    the model puts its SQL under `if dbt_epi._enabled_by(...)`, with _no_rows() as the `else`.
#}
{% macro _enabled_by() %}
    {% for feature in varargs if not dbt_epi._has(feature) %}
        {% do config(enabled=false) %}
        {{ return(false) }}
    {% endfor %}
    {{ return(true) }}
{% endmacro %}


{# The model's columns, by their data_type in its YAML, and no rows. Like any result, it waits for the input's checks. #}
{% macro _no_rows() %}
select
    {%- for name, column in (model.columns if execute else {}).items() %}
    {{ dbt_epi._cast('null', column.data_type) }} as {{ dbt_epi._unless_a_stratum(name) if 'sex' in model.columns and name not in ['age_group', 'sex'] else name }}{{ ',' if not loop.last }}
    {%- for further in (dbt_epi._stratum_columns()[2:] if name == 'sex' else []) %}
    {{ dbt_epi._text('null') }} as {{ dbt_epi._name(further) }},
    {%- endfor %}
    {%- else %} 1 as unused
    {%- endfor %}
from {{ ref('int_epi__checked_studies') if dbt_epi._has('inputs') else '(select 1 as unused) as nothing' }}
where 1 = 0
{% endmacro %}


{# The inputs whose rows belong to a subject. #}
{% macro _subject_inputs() %}
    {{ return(['observation_periods', 'episodes'] + (['exposures'] if dbt_epi._has('exposures') else []) + (['deaths'] if dbt_epi._has('epi_deaths') else [])) }}
{% endmacro %}


{# For a test of a model that every project has, but that is empty without the feature. #}
{% macro _test_only_with(feature) %}
    {% if feature and not execute %}{% do dbt_epi._enabled_by(feature) %}{% endif %}
{% endmacro %}
