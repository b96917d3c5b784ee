{#
    One study with every key checked and filled in, and these added:
      name, place      its name, and how messages refer to it
      stratum_names    every name in `strata`, as configured
      stratum_columns  their output columns, sorted
      stratifications  each entry of `strata` as a sorted list of output columns, after [] for the unstratified result
#}
{% macro _study(name, given, keys, problems) %}
    {% set place = "study '" ~ name ~ "'" %}
    {% set study = dbt_epi._checked_keys(given, keys.study, place, problems) %}
    {% set is_follow_up = study.time_scale == 'follow_up' %}
    {% do study.update(
        name=name,
        place=place,
        person_time_interval=study.person_time_interval or study.intervals[0],
        cumulative_incidence=is_follow_up if study.cumulative_incidence is none else study.cumulative_incidence,
    ) %}

    {% for low, high in [('start_date', 'end_date'), ('min_age', 'max_age')] %}
        {% do dbt_epi._check_order(study, low, high, place, problems) %}
    {% endfor %}

    {% if study.target is not none %}
        {% set given_target = study.target if study.target is mapping else {'condition': study.target} %}
        {% set target = dbt_epi._checked_keys(given_target, keys.target, place ~ ', target', problems) %}
        {% do dbt_epi._check_order(target, 'from_day', 'to_day', place ~ ', target', problems) %}
        {% do study.update(target=dict(target, new_only=true, first_only=true) if is_follow_up else target) %}
    {% endif %}

    {% if study.outcomes is not none %}
        {% do study.update(outcomes=dbt_epi._outcomes(study, keys, problems)) %}
    {% endif %}
    {% do study.update(dbt_epi._strata(study, problems)) %}
    {% do dbt_epi._check_standard_population(study, problems) %}
    {{ return(study) }}
{% endmacro %}


{% macro _check_order(values, low, high, place, problems) %}
    {% if values[low] is not none and values[high] is not none and values[low] > values[high] %}
        {% do dbt_epi._reject(values[high], 'no less than ' ~ low ~ ', ' ~ values[low], place ~ ', ' ~ high, problems) %}
    {% endif %}
{% endmacro %}


{# {name: the outcome's keys}, with the study's own as their defaults. #}
{% macro _outcomes(study, keys, problems) %}
    {% set place = study.place ~ ', outcomes' %}
    {% if study.outcomes is mapping and study.outcomes %}
        {% set named = dbt_epi._checked(study.outcomes, {'type': 'mapping', 'of': {'type': 'nested'}}, place, problems) %}
    {% else %}
        {% set named = dict.fromkeys(dbt_epi._checked(study.outcomes, keys.outcome.conditions, place, problems) or []) %}
    {% endif %}
    {% set outcomes = {} %}
    {% for name, given in named.items() %}
        {% set outcome = dbt_epi._checked_keys(given, keys.outcome, study.place ~ ", outcome '" ~ name ~ "'", problems, study) %}
        {% do outcomes.update({name: dict(outcome, conditions=outcome.conditions or [name])}) %}
    {% endfor %}
    {{ return(outcomes) }}
{% endmacro %}


{% macro _strata(study, problems) %}
    {% set names = study.strata | sum(start=[]) | unique(case_sensitive=true) | list %}
    {% set stratifications = [[]] %}
    {% for entry in study.strata %}
        {% set columns = [] %}
        {% for name in entry %}{% do columns.append(dbt_epi._column_name(name)) %}{% endfor %}
        {% set columns = columns | unique | sort %}
        {% if columns not in stratifications %}{% do stratifications.append(columns) %}{% endif %}
    {% endfor %}

    {% for name in names %}
        {% set column = dbt_epi._column_name(name) %}
        {% if column in dbt_epi._output_columns() %}
            {% do dbt_epi._reject(name, 'no name of an output column. Give it another name in the input', study.place ~ ', strata: a name', problems) %}
        {% elif column.encode('utf-8') | length > 50 %}
            {% do dbt_epi._reject(name, 'at most 50 bytes long, to fit in a column name', study.place ~ ', strata: a name', problems) %}
        {% endif %}
    {% endfor %}

    {% set stratum_columns = stratifications | sum(start=[]) | unique | sort %}
    {% set ages = study.age_groups or [] %}
    {% if ages != ages | sort %}
        {% do dbt_epi._reject(ages, 'ages in rising order', study.place ~ ', age_groups', problems) %}
    {% elif not ages and 'age_group' in stratum_columns %}
        {% do dbt_epi._reject(none, 'the ages at which groups start, such as [18, 65], as strata holds age_group', study.place ~ ', age_groups', problems) %}
    {% endif %}

    {% set alone = stratifications[1:] | rejectattr(1, 'defined') | map('first') | list %}
    {% for name in study.compare if dbt_epi._column_name(name) not in alone %}
        {% do dbt_epi._reject(
            name, 'an entry of strata on its own (' ~ (alone | join(', ') or 'there is none') ~ ')',
            study.place ~ ', compare: a name', problems, dbt_epi._suggestion(name, alone)
        ) %}
    {% endfor %}
    {{ return({'stratum_names': names, 'stratum_columns': stratum_columns, 'stratifications': stratifications}) }}
{% endmacro %}


{% macro _check_standard_population(study, problems) %}
    {% set standard = study.standard_population %}
    {% set place = study.place ~ ', standard_population' %}
    {% if standard is mapping %}
        {% do dbt_epi._checked_keys(standard, {'from': {'type': 'label', 'required': true}}, place, problems) %}
    {% elif standard is not none and (standard is not string or standard not in dbt_epi._standard_populations()) %}
        {% set built_in = dbt_epi._standard_populations() | list %}
        {% do dbt_epi._reject(
            standard, 'one of ' ~ built_in | join(', ') ~ ', or {from: table}', place, problems, dbt_epi._suggestion(standard, built_in)
        ) %}
    {% endif %}
    {% if standard is not none and 'age_group' not in study.stratum_columns %}
        {% do problems.append(place ~ ' is ' ~ standard ~ ', so an entry of strata must hold age_group, and none does.') %}
    {% endif %}
{% endmacro %}
