{# A post-hook. Columns that come from a study's `strata` cannot be listed in YAML, so this describes them. #}
{% macro _describe_stratum_columns() %}
    {% if execute and config.persist_column_docs() and 'age_group' in model.columns %}
        {% set columns = {} %}
        {% for column, name in dbt_epi._settings().strata.items() if column not in model.columns %}
            {% set description = 'A stratum: a column of the subjects, or the level of an exposure. '
                ~ 'unknown if it is empty, and (all) on rows not split by it.' %}
            {% do columns.update({column: {'name': column, 'description': description, 'quote': true}}) %}
        {% endfor %}
        {% if columns %}{{ alter_column_comment(this, columns) or '' }}{% endif %}
    {% endif %}
{% endmacro %}
