{# The stratum columns of `table`, with (all) in those that the row of `stratifications` does not split by. #}
{% macro _labels_under(stratifications, table) -%}
    {%- for column in dbt_epi._stratum_columns() %}
    case
        when {{ stratifications }}.{{ dbt_epi._uses(column) }} then {{ table }}.{{ dbt_epi._by(column) }} else '(all)'
    end as {{ dbt_epi._by(column) }},
    {%- endfor %}
{%- endmacro %}


{# A select of one row per reported stratum (stratum_id) and swept stratum that is part of it (swept_stratum_id). #}
{% macro _stratum_parts() %}
    {%- set strata = ref('int_epi__strata').render() %}
    select reported.stratum_id, parts.swept_stratum_id, parts.uses_age_group
    from (
        select
            {{- dbt_epi._labels_under('stratifications', 'swept') }}
            stratifications.stratification_id,
            stratifications.uses_age_group,
            swept.stratum_id as swept_stratum_id
        from {{ strata }} as swept
        inner join (
            select distinct
                {%- for column in dbt_epi._stratum_columns() %}
                {{ dbt_epi._uses(column) }},
                {%- endfor %}
                stratification_id,
                sweep_id
            from {{ strata }}
        ) as stratifications on swept.stratification_id = stratifications.sweep_id
    ) as parts
    inner join {{ strata }} as reported
        on
            parts.stratification_id = reported.stratification_id
            {%- for column in dbt_epi._stratum_columns() %}
            and parts.{{ dbt_epi._by(column) }} = reported.{{ dbt_epi._by(column) }}
            {%- endfor %}
{% endmacro %}
