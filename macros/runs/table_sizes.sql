{# The guards on each table of an input, where a small feed can fail and leave the total much as it was. #}

{# [{name, relation, mappings, count}], one per table however many mappings read it. `count` is a select of the rows that they do. #}
{% macro _tables_to_guard(input) %}
    {% set mappings = dbt_epi._input_tables(input) %}
    {% set relations = mappings | map(attribute='relation') | unique(case_sensitive=true) | list %}
    {% set tables = [] %}
    {% for relation in relations %}
        {% set own = [] %}
        {% for mapping in mappings %}{% if mapping.relation == relation %}{% do own.append(dict(mapping, id=loop.index)) %}{% endif %}{% endfor %}
        {% set count %}
            select count(*) as row_count
            {%- if input == 'case_list' %}
            from {{ ref('stg_epi__case_list') }} where coalesce(cases, 1) > 0 and mapping_id in ({{ own | join(', ', 'id') }})
            {%- else %}
            from {{ relation }} as given where ({{ own | map(attribute='filter') | unique(case_sensitive=true) | join(') or (') }})
            {%- endif %}
        {% endset %}
        {% set named = dbt_epi._cohort().relation if dbt_epi._is_from_cohort(input) else relation %}
        {% do tables.append({'name': own[0].get('name') or dbt_epi._short_name(named, relations) or 'number ' ~ loop.index, 'relation': relation, 'mappings': own, 'count': count}) %}
    {% endfor %}
    {{ return(tables) }}
{% endmacro %}


{# A table's name, with its schema or database only if one of the `others` has that name too. None for a subquery. #}
{% macro _short_name(relation, others) %}
    {% if '(' in relation %}{{ return(none) }}{% endif %}
    {% set parts = modules.re.sub('["`]', '', relation).split('.') %}
    {% for length in range(1, parts | length) %}
        {% for other in others if other != relation and modules.re.sub('["`]', '', other).split('.')[-length:] == parts[-length:] %}
        {% else %}
            {{ return(parts[-length:] | join('.')) }}
        {% endfor %}
    {% endfor %}
    {{ return(parts | join('.')) }}
{% endmacro %}


{# {input: {table: rows}} in the last finished run. Empty if it had no stacked input, or was before these were kept. #}
{% macro _last_table_rows() %}
    {% for row in dbt_epi._few_rows(dbt_epi._finished_runs() ~ ' order by started_at desc limit 1') %}
        {{ return(fromjson(row[0] or '{}', {})) }}
    {% endfor %}
    {{ return({}) }}
{% endmacro %}


{# The same for this run, as SQL for epi__runs.table_rows, and under disclosure control. #}
{% macro _table_rows(sizes) %}
    {% set found = {} %}
    {% for input, name, rows in dbt_epi._few_rows(
        'select input, table_name, ' ~ dbt_epi._shown_unless_small('row_count') ~ ' as shown from ' ~ sizes
        ~ ' where table_name is not null and row_count is not null order by 1, 2'
    ) %}
        {% do found.setdefault(input, {}).update({name: none if rows is none else rows | int}) %}
    {% endfor %}
    {{ return(dbt_epi._text(dbt_epi._literal(tojson(found)) if found else 'null')) }}
{% endmacro %}
