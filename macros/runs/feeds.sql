{# The tables that the episodes or the case list are stacked from, each of which may stop by itself. #}

{# Whether the variables, as they are written, may give one of those inputs several tables. #}
{% macro _may_have_feeds() %}
    {% for name in ['epi_episodes', 'epi_case_list'] if dbt_epi._is_set(name) %}
        {% set given = dbt_epi._variable(name) %}
        {% set given = dbt_epi._unprinted(given) if given is string else given %}
        {% set tables = [] %}
        {% for entry in (given if given is sequence and given is not string and given is not mapping else []) %}
            {% do tables.append((entry.get('from') if entry is mapping else entry) | string) %}
        {% endfor %}
        {#- In a variable that is one text, every ref() has the same name while dbt parses. -#}
        {% if tables | unique(case_sensitive=true) | list | length > 1 or (tables[1:] and dbt_epi._variable(name) is string) %}{{ return(true) }}{% endif %}
    {% endfor %}
    {{ return(false) }}
{% endmacro %}


{# A select of input, table_name, condition, record_day and `records`. A period's day is its last, and a day of several conditions may have none. #}
{% macro _days_of_feeds() %}
    {%- set periods = ref('int_epi__case_periods').render() if dbt_epi._has('census') %}
    {{- dbt_epi._constant_rows({'input': 'text', 'table_name': 'text', 'condition': 'text', 'record_day': 'integer', 'records': 'bigint'}, []) }}
    {%- for input in dbt_epi._guarded_inputs() if input in ['episodes', 'case_list'] %}
    {%- set tables = dbt_epi._tables_to_guard(input) %}
    {%- for table in tables if tables[1:] %}
    {%- if input == 'case_list' %}
    union all
    select 'case_list', {{ dbt_epi._literal(table.name) }}, code, last_day, case_count
    from {{ periods }}
    where mapping_id in ({{ table.mappings | join(', ', 'id') }})
    {%- else %}
    {%- for mapping in table.mappings if mapping.get('code_position', 1) == 1 %}
    union all
    select 'episodes', {{ dbt_epi._literal(table.name) }}, {{ dbt_epi._if_only('code') }}, onset_day, count(*)
    from (
        select {{ dbt_epi._label(mapping.columns.condition) }} as code, {{ dbt_epi._day(mapping.columns.onset_date) }} as onset_day
        from {{ mapping.relation }} as given
        where {{ mapping.filter }}
    ) as listed
    group by onset_day
    {%- endfor %}
    {%- endif %}
    {%- endfor %}
    {%- endfor %}
{% endmacro %}
