{# The only place that knows the user's tables: it turns an input variable into relations and their columns. #}

{# What can follow `from`: a plain name is one of the user's models or seeds, and anything else is SQL already. #}
{% macro _relation(table) %}
    {% set text = table | string | trim %}
    {#- With the project's name, dbt does not warn that a package reaches into the project that installed it. -#}
    {% set sql = ref(project_name, text) | string if modules.re.fullmatch('(?!__dbt__cte__)[\\w-]+', text) else text %}
    {#- In a trial run dbt may have given it an alias, and a second one is an error. -#}
    {{ return('(select * from ' ~ sql ~ ')' if dbt_epi._is_trial() else sql) }}
{% endmacro %}


{# The columns of a user's table, or none while it is not built yet and dbt only compiles. #}
{% macro _table_columns(relation, place) %}
    {% if not execute %}{{ return(none) }}{% endif %}
    {#- A table is built before any model that reads it, so it is asked once a run. -#}
    {% set known = dbt_epi._resolved().setdefault('columns', {}) %}
    {% if relation in known %}{{ return(known[relation]) }}{% endif %}
    {% if relation.startswith('__dbt__cte__') %}
        {% do dbt_epi._stop_on_problems([
            place ~ " is the ephemeral model '" ~ relation[12:] ~ "', but must be a table or a view, whose columns can be read."
        ]) %}
    {% endif %}
    {% if flags.WHICH not in ['run', 'build', 'retry'] and modules.re.fullmatch('("?[\\w-]+"?\\.)?"?\\w+"?\\."?\\w+"?', relation) %}
        {% set database, schema, name = ([none] + relation.replace('"', '').split('.'))[-3:] %}
        {% if not dbt_epi._table_exists(database, schema, name, relation) %}{{ return(none) }}{% endif %}
    {% endif %}
    {{ return(known.setdefault(relation, dbt_epi._columns_of(relation))) }}
{% endmacro %}


{% macro _require_columns(columns, names, place) %}
    {% set problems = [] %}
    {% do dbt_epi._check_has_columns(columns, names, place, problems) %}
    {% do dbt_epi._stop_on_problems(problems) %}
{% endmacro %}


{% macro _check_has_columns(columns, names, place, problems) %}
    {% for name in names if name not in columns %}
        {% do problems.append(place ~ " lacks the column '" ~ name ~ "'. It has: " ~ columns | join(', ') ~ '.') %}
    {% endfor %}
{% endmacro %}


{# The mappings that an input stacks, each with `relation`, `columns`, `where` and perhaps a fixed label. #}
{% macro _input_mappings(input, problems) %}
    {% set place = 'epi_' ~ input %}
    {% set given = dbt_epi._rendered(dbt_epi._variable(place)) %}
    {% if given is none %}
        {% if input in ['exposures', 'deaths'] or (input == 'populations' and dbt_epi._has_counts_alone()) or dbt_epi._is_from_cohort(input) %}{{ return([]) }}{% endif %}
        {% if dbt_epi._variable('epi_omop') is not none and input not in ['case_list', 'populations', 'life_table'] %}{{ return([dbt_epi._omop_mapping(input, problems)]) }}{% endif %}
        {% do dbt_epi._reject(none, 'the name of a model or seed, a mapping with `from`, or [] for no rows', place, problems) %}
        {{ return([]) }}
    {% endif %}

    {% set rules = dbt_epi._described(dbt_epi._described('variables')[place].group) %}
    {% set fixable = dbt_epi._described('inputs')[input].fixable %}
    {% set mappings = [] %}
    {% for entry in (given if given is sequence and given is not string and given is not mapping else [given]) %}
        {% set checked = dbt_epi._checked_keys(entry if entry is mapping else {'from': entry}, rules, place, problems) %}
        {% if checked['from'] %}
            {% do mappings.extend(dbt_epi._by_code_column({
                'relation': dbt_epi._relation(checked['from']), 'columns': checked.columns, 'where': checked.where,
                'covers': dbt_epi._checked_covers(checked.covers, input, problems) if checked.get('covers') is not none else {},
                'fixed': checked.get(fixable), 'constants': checked.get('constants') or {},
                'given_holds': checked.get('holds'), 'per': checked.get('per'), 'priority': checked.get('priority'),
            }, problems)) %}
        {% endif %}
    {% endfor %}
    {{ return(mappings) }}
{% endmacro %}


{# A mapping with a list of columns of codes, as one mapping for each, with its code_position. #}
{% macro _by_code_column(mapping, problems) %}
    {% set columns, listed = {}, [] %}
    {% for name, own_name in mapping.columns.items() %}
        {% if own_name is none or own_name is string %}
            {% do columns.update({name: own_name}) %}
        {% elif name | lower == 'condition' %}
            {% do listed.extend(own_name) %}
        {% else %}
            {% do dbt_epi._reject(own_name, 'one column, as only condition takes a list', 'epi_episodes, columns, ' ~ name, problems) %}
        {% endif %}
    {% endfor %}
    {% set mappings = [] %}
    {% for own_name in listed %}
        {% do mappings.append(dict(mapping, columns=dict(columns, condition=own_name), code_position=loop.index)) %}
    {% endfor %}
    {{ return(mappings or [dict(mapping, columns=columns)]) }}
{% endmacro %}


{# Each table of an input as {relation, filter, fixed, columns}, its columns under the package's names. #}
{% macro _input_tables(input) %}
    {% if dbt_epi._is_from_cohort(input) %}{{ return(dbt_epi._cohort_tables(input)) }}{% endif %}
    {% set layout = dbt_epi._described('inputs')[input] %}
    {% set known = layout.columns %}
    {% set problems = [] %}
    {% set tables = [] %}
    {% for mapping in dbt_epi._input_mappings(input, problems) %}
        {% set place = 'epi_' ~ input %}
        {% set found = dbt_epi._table_columns(mapping.relation, place) %}
        {% if found is not none %}
            {% set has = ' ' ~ mapping.get('name', mapping.relation) ~ ' has: ' ~ found | join(', ') ~ '.' %}
            {% set found = dict(found, code_position={'sql': dbt_epi._literal(mapping.code_position), 'kind': 'text'}) if 'code_position' in mapping else found %}
            {% set columns = found.copy() %}
            {% for name, own_name in mapping.columns.items() %}
                {% set is_left_out = own_name is none and name | lower in found %}
                {% if name | lower not in known and not is_left_out and not dbt_epi._is_further_column(input, name, known) %}
                    {% do problems.append(
                        place ~ ", columns has the unknown key '" ~ name ~ "' (set to " ~ own_name ~ ').'
                        ~ dbt_epi._suggestion(name, known) ~ ' Allowed: ' ~ known | join(', ') ~ '.'
                    ) %}
                {% elif own_name is none %}
                    {% do columns.pop(name | lower, none) %}
                {% elif own_name | lower in found %}
                    {% do columns.update({name | lower: found[own_name | lower]}) %}
                {% else %}
                    {% do dbt_epi._reject(own_name, 'a column of that table', place ~ ', columns, ' ~ name, problems, dbt_epi._suggestion(own_name, found) ~ has) %}
                {% endif %}
            {% endfor %}

            {% for name, value in mapping.get('constants', {}).items() %}
                {% if name | lower in mapping.columns | map('lower') %}
                    {% do problems.append(place ~ ' has ' ~ name ~ ' under both constants and columns. Give one of them.') %}
                {% endif %}
                {% do columns.update({name | lower: {'sql': dbt_epi._literal(value), 'kind': 'text'}}) %}
            {% endfor %}
            {% if mapping.get('fixed') %}
                {% if layout.fixable in mapping.columns | map('lower') %}
                    {% do problems.append(place ~ ' sets ' ~ layout.fixable ~ " to '" ~ mapping.fixed ~ "' and to a column. Give one of them.") %}
                {% endif %}
                {% do columns.update({layout.fixable: {'sql': dbt_epi._literal(mapping.fixed), 'kind': 'text'}}) %}
            {% endif %}
            {% for name in layout.required if name not in columns and not problems and not (name == 'population' and 'person_years' in mapping.columns | map('lower') and 'person_years' in columns) %}
                {% do problems.append(
                    place ~ " lacks the column '" ~ name ~ "'. Add it, or map it with `columns: {" ~ name ~ ': ...}`.' ~ has
                ) %}
            {% endfor %}
            {% do dbt_epi._check_columns_exist(mapping.get('where', {}), found, place ~ ', where: a name', problems, has) %}
            {% set has_code = ' and ' ~ dbt_epi._label(columns.get('condition')) ~ ' is not null' if 'code_position' in mapping else '' %}
            {% do tables.append(dict(
                mapping, columns=columns, filter=dbt_epi._fits(found, mapping.get('where', {})) ~ has_code, mapped=dict(mapping.columns, **mapping.get('constants', {})) | map('lower') | list
            )) %}
        {% endif %}
    {% endfor %}
    {% do dbt_epi._stop_on_problems(problems | unique(case_sensitive=true) | list) %}
    {{ return(tables) }}
{% endmacro %}


{% macro _check_columns_exist(names, found, place, problems, has) %}
    {% for name in names if name | lower not in found %}
        {% do dbt_epi._reject(name, 'a column of that table', place, problems, dbt_epi._suggestion(name, found) ~ has) %}
    {% endfor %}
{% endmacro %}


{# Some inputs may map further columns, for strata or a definition's `where`.
   One that no study uses, and is much like one of `known`, is a slip. #}
{% macro _is_further_column(input, name, known) %}
    {% if input == 'episodes' %}{{ return(("'" ~ name ~ "':") | lower in dbt_epi._variable('epi_definitions') | string | lower) }}{% endif %}
    {% if input not in ['subjects', 'case_list', 'populations'] %}{{ return(input == 'life_table') }}{% endif %}
    {% if dbt_epi._column_name(name) in dbt_epi._attribute_names() or dbt_epi._is_named_by_left_out(name) %}{{ return(true) }}{% endif %}
    {% if input == 'case_list' and name | lower == 'case_id' %}{{ return(true) }}{% endif %}
    {% set other_words = ['id', 'person_id', 'patient_id', 'dob', 'born', 'birth', 'dod', 'died', 'dead', 'death'] %}
    {% if name | lower in other_words or dbt_epi._suggestion(name, known, at_least=0.65) %}{{ return(false) }}{% endif %}
    {% if model.name == 'stg_epi__' ~ input and not (input == 'subjects' and dbt_epi._has('life_table')) %}
        {% do log('dbt_epi: epi_' ~ input ~ " maps the column '" ~ name ~ "', which no study uses.", info=true) %}
    {% endif %}
    {{ return(true) }}
{% endmacro %}
