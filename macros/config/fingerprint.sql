{#
    Configures stg_epi__studies, with a hash of the variables in its `meta`: state:modified ignores variables, but sees
    that. dbt 1.12 compares a model's own call of config() as it is written, so the model must have none.
#}
{% macro _configure_studies() %}
    {% do config(
        enabled=dbt_epi._has('inputs'), pre_hook='{{ dbt_epi._check_untested_engine() }}', meta={'variables': dbt_epi._fingerprint()}
    ) %}
    {% if not execute and dbt_epi._has('inputs') %}{% do dbt_epi._follow_the_inputs() %}{% endif %}
{% endmacro %}


{# As a child of the inputs, it is among the models that `--select a_feed+` builds, so they all have tonight's as-of date. #}
{% macro _follow_the_inputs() %}
    {% if dbt_epi._has('epi_cohort') %}{% do dbt_epi._cohort() %}{% endif %}
    {% for input in dbt_epi._guarded_inputs() %}{% do dbt_epi._input_mappings(input, []) %}{% endfor %}
{% endmacro %}


{# It leaves out the variables that differ from run to run of the same code. #}
{% macro _fingerprint() %}
    {% if execute or not dbt_epi._has('inputs') %}{{ return('') }}{% endif %}
    {% set values = [] %}
    {% for name in dbt_epi._described('variables') if dbt_epi._is_set(name) and name not in ['epi_as_of_date', 'epi_only_studies'] %}
        {% do values.append([name, dbt_epi._variable(name)]) %}
    {% endfor %}
    {#- While dbt parses, every ref() and source() renders as this model's own name, which differs between targets. -#}
    {% set tables = [ref.model.refs, ref.model.sources] if ref.model is defined else [] %}
    {{ return(local_md5(values | string | replace(this | string, '') ~ tables)) }}
{% endmacro %}
