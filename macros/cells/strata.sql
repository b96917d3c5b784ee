{# The stratum columns of the public models. age_group and sex are always among them. #}
{% macro _stratum_columns() %}
    {{ return((['age_group', 'sex'] + dbt_epi._settings().strata | sort) | unique | list) }}
{% endmacro %}


{# A stratum column's name in the internal models, where the prefix keeps it apart from their own columns. #}
{% macro _by(column) %}{{ return(dbt_epi._quote('by_' ~ column)) }}{% endmacro %}


{# The column of stg_epi__stratifications that says whether a stratification splits by `column`. #}
{% macro _uses(column) %}{{ return(dbt_epi._quote('uses_' ~ column)) }}{% endmacro %}


{# The configured names, as {'attributes': [column], 'exposures': {column: name}}. What subjects lacks is an exposure. #}
{% macro _stratum_sources(subjects) %}
    {% set settings = dbt_epi._settings() %}
    {% set found = dbt_epi._table_columns(subjects | string, 'subjects') or {} %}
    {% set sources = {'attributes': [], 'exposures': {}} %}
    {% for column, name in settings.attributes.items() %}
        {% if 'by_' ~ column in found %}
            {% do sources.attributes.append(column) %}
        {% elif column in settings.strata and column != 'age_group' %}
            {% do sources.exposures.update({column: settings.strata[column]}) %}
        {% endif %}
    {% endfor %}
    {{ return(sources) }}
{% endmacro %}


{# Whether the row of `subjects` matches the `include` of the row of `studies`. The gate reports an unknown name. #}
{% macro _is_included(subjects) -%}
    {%- set attributes = dbt_epi._stratum_sources(subjects).attributes -%}
    true
    {%- for study in dbt_epi._settings().studies %}
    {%- for name, labels in study.include.items() if dbt_epi._column_name(name) in attributes %}
        and (
            studies.study_id <> {{ study.study_id }}
            or subjects.{{ dbt_epi._by(dbt_epi._column_name(name)) }} in ({{ dbt_epi._literals(labels) }})
        )
    {%- endfor %}
    {%- endfor %}
{%- endmacro %}
