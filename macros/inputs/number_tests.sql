{# Finds the values that a `where` tests as numbers, and that are none, such as a laboratory's >200. #}

{# The inputs that are read through mappings of their own. #}
{% macro _mapped_inputs() %}
    {% set inputs = [] %}
    {% for input in dbt_epi._guarded_inputs() + (['life_table'] if dbt_epi._has('life_table') else []) if dbt_epi._is_set('epi_' ~ input) %}
        {% do inputs.append(input) %}
    {% endfor %}
    {{ return(inputs) }}
{% endmacro %}


{# By the variables as they are written. Jinja other than a table's name may turn out to be anything. #}
{% macro _may_test_numbers() %}
    {% for name in dbt_epi._mapped_inputs() + ['cohort', 'definitions'] if dbt_epi._has('epi_' ~ name) %}
        {% if modules.re.findall('\\b(?:at_least|above|at_most|below)[\'"]?:|[{][{%](?!\\s*(?:ref|source)[(])', dbt_epi._variable('epi_' ~ name) | string) %}
            {{ return(true) }}
        {% endif %}
    {% endfor %}
    {{ return(false) }}
{% endmacro %}


{#
    Every `where`, as {input, place, relation, columns, where}. One that sees only some rows of its relation has their
    `filter`, and one of a definition has that as its `outcome`.
#}
{% macro _all_wheres() %}
    {% set found = [] %}
    {% for input in dbt_epi._mapped_inputs() %}
        {% for mapping in dbt_epi._input_mappings(input, []) %}
            {% set table = dbt_epi._short_name(mapping.relation, []) if execute else none %}
            {% do found.append({
                'input': input, 'place': 'epi_' ~ input ~ (', table ' ~ table if table else ''), 'relation': mapping.relation,
                'columns': dbt_epi._table_columns(mapping.relation, 'epi_' ~ input), 'where': mapping.where,
            }) %}
        {% endfor %}
    {% endfor %}
    {% do found.extend(dbt_epi._wheres_of_cohort() if dbt_epi._has('epi_cohort') else []) %}
    {% do found.extend(dbt_epi._wheres_of_code_lists() if dbt_epi._has('epi_definitions') else []) %}
    {% do found.extend(dbt_epi._wheres_of_rules() if dbt_epi._has('epi_definitions') and dbt_epi._has('cohort') else []) %}
    {{ return(found | selectattr('columns') | selectattr('where') | list) }}
{% endmacro %}


{% macro _wheres_of_cohort() %}
    {% set cohort = dbt_epi._cohort() %}
    {% set columns = dbt_epi._cohort_columns(cohort) %}
    {% if not columns %}{{ return([]) }}{% endif %}
    {% set table = {'input': 'subjects', 'relation': cohort.relation, 'columns': columns} %}
    {% set found = [dict(table, place='epi_cohort', where=cohort.where)] %}
    {% for moment in dbt_epi._flagged_moments(cohort) %}
        {% do found.append(dict(table, place=moment.place, where=moment.where, filter=dbt_epi._fits(columns, cohort.where))) %}
    {% endfor %}
    {{ return(found) }}
{% endmacro %}


{% macro _wheres_of_code_lists() %}
    {% if not execute %}{% do dbt_epi._refer_to_code_tables(dbt_epi._variable('epi_definitions')) %}{% endif %}
    {% set found = [] %}
    {% for definition in dbt_epi._definitions() %}
        {% for list in dbt_epi._code_lists(definition) if list.codes is mapping and list.codes.get('from') %}
            {% set relation = dbt_epi._code_table(list.codes) %}
            {% do found.append({
                'input': 'definitions', 'place': list.place, 'outcome': definition.name, 'relation': relation,
                'columns': dbt_epi._table_columns(relation, list.place), 'where': list.codes.where,
            }) %}
        {% endfor %}
    {% endfor %}
    {{ return(found) }}
{% endmacro %}


{# A rule sees only the records of its codes: the results of other tests may well be words. #}
{% macro _wheres_of_rules() %}
    {% set records, matches = ref('stg_epi__episodes').render(), ref('int_epi__code_matches').render() %}
    {% set tables, columns, found = dbt_epi._input_tables('episodes'), {}, [] %}
    {% for column, name in dbt_epi._record_columns().items() %}
        {% set given = tables | map(attribute='columns') | map(attribute=name) | select | list %}
        {% do columns.update({name: {'sql': column, 'kind': 'text', 'is_all_numbers': given | map(attribute='kind') | reject('in', ['integer', 'number']) | list == [] or name == 'code_position'}}) %}
    {% endfor %}
    {% for rule in dbt_epi._rule_rows() %}
        {% for test in [dict(rule, role='codes', is_own=rule.list_number > 0)] + rule.neighbours %}
            {% set filter -%}
                {{ dbt_epi._is_record() }} and given.condition in (
                    select code from {{ matches }}
                    where definition_id = {{ rule.definition_id }} and not is_trial
                    group by code
                    having count(case when role = '{{ test.role }}' and list_number = {{ rule.rule_number if test.is_own else 0 }} then 1 end) > 0
                    {{- " and count(case when role in ('except', 'ended_by') then 1 end) = 0" if test.role == 'codes' }}
                )
            {%- endset %}
            {% do found.append({
                'input': 'definitions', 'place': "definition '" ~ rule.definition ~ "'" ~ ('' if test.role == 'codes' else ', ' ~ test.role),
                'outcome': rule.definition, 'relation': records, 'columns': columns, 'where': test.where, 'filter': filter,
            }) %}
        {% endfor %}
    {% endfor %}
    {{ return(found) }}
{% endmacro %}


{# For each column of text that is tested as a number, a select of its warning, or of no row. #}
{% macro _number_warnings() %}
    {% set wheres, selects = dbt_epi._all_wheres(), [] %}
    {% for each in wheres %}
        {% for name, test in each.where.items() if test is mapping %}
            {% set column = each.columns.get(name | lower) %}
            {% if column and column.kind not in ['integer', 'number'] and not column.get('is_all_numbers') %}
                {% do selects.append(dbt_epi._number_warning(each, name, dbt_epi._listed_beside(each, name, wheres))) %}
            {% endif %}
        {% endfor %}
    {% endfor %}
    {{ return(selects | unique(case_sensitive=true) | list) }}
{% endmacro %}


{# The values of a column that another `where` of the same place takes by name, so that they are not lost. #}
{% macro _listed_beside(tested, name, wheres) %}
    {% set values = [] %}
    {% for other in wheres if other.place == tested.place and other.relation == tested.relation %}
        {% for other_name, test in other.where.items() if other_name | lower == name | lower and test is not mapping %}
            {% do values.extend(test or []) %}
        {% endfor %}
    {% endfor %}
    {{ return(values) }}
{% endmacro %}


{# A row that another column's value leaves out is no loss. #}
{% macro _number_warning(tested, name, listed) -%}
    select
        {{ dbt_epi._text(dbt_epi._literal(tested.input)) }} as input,
        {{ dbt_epi._text("'not_a_number'") }} as issue,
        {{ dbt_epi._literal('in ' ~ tested.place ~ ', where never fits ') }} || {{ dbt_epi._text('count(*)') }}
        || case when count(*) = 1 then ' row' else ' rows' end || {{ dbt_epi._literal(' whose ' ~ name ~ ' is no number, such as ') }}
        || min(unread.label) || case when min(unread.label) = max(unread.label) then '' else ' and ' || max(unread.label) end as detail,
        {{ dbt_epi._text('null') }} as study,
        {{ dbt_epi._text(dbt_epi._literal(tested.outcome) if tested.get('outcome') else 'null') }} as outcome
    from (
        select {{ dbt_epi._label(tested.columns[name | lower]) }} as label
        from {{ tested.relation }} as given
        where {{ tested.get('filter', 'true') }}
            {%- for other, test in tested.where.items() if other != name and other | lower in tested.columns %}
            {%- set label = dbt_epi._label(tested.columns[other | lower]) %}
            and {{ 'coalesce(' ~ dbt_epi._passes(label, test) ~ ', ' ~ label ~ ' is not null)' if test is mapping else dbt_epi._passes(label, test) }}
            {%- endfor %}
    ) as unread
    where
        unread.label is not null and {{ dbt_epi._parse_number('unread.label') }} is null
        {{- ' and unread.label not in (' ~ dbt_epi._literals(listed) ~ ')' if listed }}
    having count(*) > 0
{%- endmacro %}
