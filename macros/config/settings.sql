{#
    The checked configuration, apart from the inputs, with every default filled in:
      as_of_day, allowed_gap_days, on_bad_rows, min_cell_count, round_counts_to
      studies     a list, see _study()
      strata      {output column: name as configured}, for every stratum name that a study uses
      attributes  the same, for every name that may be a column of subjects
    While dbt parses it has no studies, so that a mistake stops this package's models and nothing else.
#}
{% macro _settings() %}
    {% if not execute %}
        {{ return({'as_of_day': 0, 'allowed_gap_days': 0, 'studies': [], 'strata': {}, 'attributes': {}}) }}
    {% endif %}
    {#- Every model needs this, and checking hundreds of outcomes in Jinja is slow, so it is kept for the run. -#}
    {% set key = 'dbt_epi_settings_' ~ invocation_id %}
    {% if key not in graph %}
        {% do graph.update({key: dbt_epi._read_settings()}) %}
    {% endif %}
    {{ return(graph[key]) }}
{% endmacro %}


{% macro _read_settings() %}
    {% set keys = dbt_epi._key_rules() %}
    {% set problems = [] %}
    {% do dbt_epi._check_variable_names(dbt_epi._input_variables() + ['epi_studies'] + keys.variables | list, problems) %}

    {% set given = {} %}
    {% for name in keys.variables %}
        {% set value = dbt_epi._variable(name) %}
        {#- An unset environment variable renders as '', and `off` is YAML for false. -#}
        {% do given.update({name: none if value == '' or value is false else value}) %}
    {% endfor %}
    {% set variables = dbt_epi._checked_keys(given, keys.variables, '', problems) %}

    {#- `from` may hold a ref(), which only the model that reads that table may render. -#}
    {% set given_studies = dbt_epi._rendered(dbt_epi._variable('epi_studies'), skip='from') %}
    {% set named = dbt_epi._checked(
        {'main': {}} if given_studies in [none, {}] else given_studies,
        {'type': 'mapping', 'of': {'type': 'nested'}}, 'epi_studies', problems
    ) %}
    {% set studies = [] %}
    {% for name, study in (named or {}).items() %}
        {% do studies.append(dict(dbt_epi._study(name, study, keys, problems), study_id=loop.index)) %}
    {% endfor %}

    {% set strata = {} %}
    {% set attributes = {} %}
    {% for study in studies %}
        {% for name in study.stratum_names + study.include | list %}
            {% set column = dbt_epi._column_name(name) %}
            {#- In `strata`, age_group is worked out from the birth date. -#}
            {% set is_worked_out = column == 'age_group' and name not in study.include %}
            {% if not is_worked_out and attributes.setdefault(column, name) | lower != name | lower %}
                {% do problems.append(
                    study.place ~ ": '" ~ name ~ "' and '" ~ attributes[column] ~ "' would both become the column "
                    ~ column ~ '. Rename one of them.'
                ) %}
            {% endif %}
            {% if name in study.stratum_names %}{% do strata.setdefault(column, name) %}{% endif %}
        {% endfor %}
    {% endfor %}
    {% do dbt_epi._stop_on_problems(problems) %}

    {{ return({
        'as_of_day': dbt_epi._day_of(variables.epi_as_of_date),
        'allowed_gap_days': variables.epi_allowed_gap_days,
        'on_bad_rows': variables.epi_on_bad_rows,
        'min_cell_count': variables.epi_min_cell_count if (variables.epi_min_cell_count or 0) > 1 else none,
        'round_counts_to': variables.epi_round_counts_to if (variables.epi_round_counts_to or 0) > 1 else none,
        'studies': studies,
        'strata': strata,
        'attributes': attributes,
    }) }}
{% endmacro %}


{# The output column for a stratum's name: `ACE inhibitor` gives ace_inhibitor. #}
{% macro _column_name(name) %}
    {{ return(modules.re.sub('[\\W_]+', '_', name | lower)) }}
{% endmacro %}
