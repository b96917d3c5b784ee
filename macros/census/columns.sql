{# Which studies have a census for their denominator, and which columns of its two tables are read. #}

{% macro _census_studies() %}
    {{ return(dbt_epi._studies() | selectattr('denominator', 'eq', 'census') | list) }}
{% endmacro %}


{# {column: name in the inputs}, for every name in a census study's `strata` or `include`. #}
{% macro _census_attributes() %}
    {% set studies = dbt_epi._census_studies() %}
    {% set attributes = {} %}
    {% for column, name in (dbt_epi._attribute_names(studies) if studies else {}).items() %}
        {% do attributes.update({column: name | lower}) %}
    {% endfor %}
    {{ return(attributes) }}
{% endmacro %}


{#
    Both inputs, as a mapping of:
        case_list, populations  their tables. One that is both has, as populations, the column that it `repeats_for`,
                                and those for which it `repeats_too`: its case strata, and its months or weeks.
                                One of cases has its `case_id`, or none
        attributes              those above that the populations have too
        further                 the names that tell the populations' rows apart, besides the year, age and condition
        groupings               those of them that group people, with a column that has two names there once
        shared                  {name: column of stg_epi__case_list}, for the labels that both inputs have
        of_cases                the same, with those that only the case list has
        labelled                {name: column of stg_epi__populations}, for labels before epi_labels
#}
{% macro _census_inputs() %}
    {% set case_list, attributes = dbt_epi._census_tables('case_list'), dbt_epi._census_attributes() %}
    {% set populations, further, groupings, counts = dbt_epi._census_tables('populations'), [], [], [] %}
    {% for table in populations %}
        {% set taken = table.roles.values() | map(attribute='sql') | list %}
        {% set renamed = table.columns.items() | selectattr(0, 'in', table.mapped) | map(attribute='1.sql') | list %}
        {% for cases in case_list if cases.relation == table.relation %}
            {% if not cases.fixed %}
                {% do table.update(repeats_for=cases.roles.condition) %}
                {% do taken.append(cases.roles.condition.sql) %}
            {% endif %}
            {% for column, name in attributes.items() if column in dbt_epi._case_strata() and name in table.columns %}
                {% do table.setdefault('repeats_too', []).append(table.columns[name]) %}
                {% do taken.append(table.columns[name].sql) %}
                {% do table.update(columns=dict(table.columns.items() | rejectattr(0, 'eq', name))) %}
            {% endfor %}
            {% for role, column in cases.roles.items() if role in ['month', 'week', 'onset_date'] and column.sql not in taken and 'person_years' not in table.roles %}
                {% do table.setdefault('repeats_too', []).append(column) %}
                {% do taken.append(column.sql) %}
            {% endfor %}
            {% for name, column in table.columns.items() if column == cases.roles.get('count') %}{% do counts.append(name) %}{% endfor %}
        {% endfor %}
        {% for name, column in table.columns.items() if column.sql not in taken %}
            {% do further.append(name) %}
            {% if name not in counts and (name in table.mapped or column.sql not in renamed) %}{% do groupings.append(name) %}{% endif %}
        {% endfor %}
    {% endfor %}

    {% set shared, own, labelled = {}, {}, {} %}
    {% for column, name in attributes.items() %}
        {% do (own if dbt_epi._is_of_cases_only(column) else shared).update({name: dbt_epi._by(column)}) %}
    {% endfor %}
    {#- With no populations to share them, these are read only to find totals. -#}
    {% for table in case_list if dbt_epi._has_counts_alone() and 'count' in table.roles %}
        {% set taken = table.roles.values() | map(attribute='sql') | list %}
        {% for name, column in table.columns.items() if column.kind == 'text' and column.sql not in taken %}
            {% do own.setdefault(name, 'further_' ~ own | length) %}
        {% endfor %}
    {% endfor %}
    {% for name in (further + shared | list) | unique %}
        {% do labelled.update({name: 'label_' ~ loop.index}) %}
        {% for cases in case_list if name in cases.columns and name not in counts %}
            {% do shared.setdefault(name, labelled[name]) %}
        {% endfor %}
    {% endfor %}
    {% for table in case_list %}{% do table.update(case_id=dbt_epi._case_id(table, shared)) %}{% endfor %}
    {{ return({
        'case_list': case_list, 'populations': populations, 'attributes': dict(attributes.items() | rejectattr(1, 'in', own)), 'shared': shared, 'labelled': labelled,
        'of_cases': dict(shared, **own), 'further': further | unique | list, 'groupings': groupings | unique | list,
    }) }}
{% endmacro %}


{# The column that tells a table's cases apart. Beside a count, or in the populations too, an id is that of a place. #}
{% macro _case_id(table, shared) %}
    {% for kind in ['case', 'tumou?r', 'notification|record', 'patient|person|subject', ''] if 'count' not in table.roles %}
        {% for name, column in table.columns.items() if name not in shared and modules.re.fullmatch('(' ~ kind ~ ')[ _.-]?id', name) %}
            {{ return(column) }}
        {% endfor %}
    {% endfor %}
    {{ return(none) }}
{% endmacro %}


{# An input's tables, each with its `roles`: those of its columns that the package reads as more than labels. #}
{% macro _census_tables(input) %}
    {% set known, tables = dbt_epi._described('inputs')[input].columns, dbt_epi._input_tables(input) %}
    {% for table in tables %}
        {% set unmapped = ['month', 'week', 'age_unit', 'person_years'] | reject('in', table.mapped) | list
            + ([] if dbt_epi._prevalence_studies() else ['end_date']) %}
        {% do table.update(roles=dict(table.columns.items() | selectattr(0, 'in', known) | rejectattr(0, 'in', unmapped))) %}
    {% endfor %}
    {{ return(tables) }}
{% endmacro %}


{# The stratum columns of a row of `table`, under its study's row `finest` of _stratifications() and its row of `ages`. #}
{% macro _census_stratum(table, attributes) -%}
    {%- for column in dbt_epi._stratum_columns() %}
    {%- if column == 'age_group' or column in attributes %}
    case
        when finest.{{ dbt_epi._uses(column) }}
            then {{ "coalesce(ages.age_group, 'unknown')" if column == 'age_group' else table ~ '.' ~ dbt_epi._by(column) }}
        else '(all)'
    end
    {%- else %}
    {{ dbt_epi._text("'(all)'") }}
    {%- endif %} as {{ dbt_epi._by(column) }},
    {%- endfor %}
{%- endmacro %}


{# The stratum columns as a list for `select` or `group by`. #}
{% macro _by_columns(table=none) -%}
    {%- for column in dbt_epi._stratum_columns() %}{{ table ~ '.' if table }}{{ dbt_epi._by(column) }}{{ ', ' if not loop.last }}{% endfor -%}
{%- endmacro %}


{% macro _same_stratum(one, other, columns=none) -%}
    {%- for column in columns or dbt_epi._stratum_columns() -%}
    {{ ' and ' if not loop.first }}{{ one }}.{{ dbt_epi._by(column) }} = {{ other }}.{{ dbt_epi._by(column) }}
    {%- endfor -%}
{%- endmacro %}


{# As one text, the labels of a row of `table` that its study's `include` names, but for the condition of `repeated` tables. #}
{% macro _included_labels(table, repeated) -%}
    {{ dbt_epi._text("''") }}
    {%- for study in dbt_epi._census_studies() if repeated %}
    {%- for name in dbt_epi._included_names(study) if repeated[0].columns.get(name | lower) != repeated[0].get('repeats_for') %}
    || case when studies.study_id = {{ study.study_id }} then {{ dbt.hash(table ~ '.' ~ dbt_epi._by(dbt_epi._column_name(name))) }} else '' end
    {%- endfor %}
    {%- endfor %}
{%- endmacro %}


{# The labels of a row of `table` that the row of `stratifications` splits by, as in `age_group 0-4, sex F`. #}
{% macro _stratum_in_words(stratifications, table) -%}
    {%- set labels %}
        {%- for column in dbt_epi._people_columns() %}
        {{ '|| ' if not loop.first }}case when {{ stratifications }}.{{ dbt_epi._uses(column) }}
            then {{ dbt_epi._literal(', ' ~ column ~ ' ') }} || {{ table }}.{{ dbt_epi._by(column) }} else '' end
        {%- endfor %}
    {%- endset -%}
    {{ dbt_epi._substr(labels, 3) }}
{%- endmacro %}
