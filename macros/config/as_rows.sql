{# The settings as lists of rows, which the staging models select so that the others can join to them. #}

{% macro _study_rows() %}
    {% set settings = dbt_epi._settings() %}
    {% set keys = dbt_epi._key_rules().study %}
    {% set rows = [] %}
    {% set z = {} %}
    {% for study in settings.studies %}
        {% if study.confidence not in z %}{% do z.update({study.confidence: dbt_epi._z(study.confidence)}) %}{% endif %}
        {% set as_configured = {'allowed_gap_days': settings.allowed_gap_days} %}
        {% for key in keys %}{% do as_configured.update({key: study[key]}) %}{% endfor %}
        {% set standard = study.standard_population %}
        {% set row = dict(
            study,
            study=study.name,
            configured_start_day=dbt_epi._day_of(study.start_date),
            configured_end_day=dbt_epi._day_of(study.end_date),
            as_of_day=settings.as_of_day,
            days_per_time_unit=dbt_epi._days_in(study.time_unit),
            z=z[study.confidence],
            standard_population=dbt_epi._table_name(standard['from'] | string) if standard is mapping else standard,
            min_cell_count=settings.min_cell_count,
            round_counts_to=settings.round_counts_to,
            settings=tojson(as_configured),
        ) %}
        {% for key, value in (study.target or {}).items() %}{% do row.update({'target_' ~ key: value}) %}{% endfor %}
        {% do rows.append(row) %}
    {% endfor %}
    {{ return(rows) }}
{% endmacro %}


{# The name in a ref() or source(), which may not be rendered here, or else what the text renders to. #}
{% macro _table_name(text) %}
    {% set quoted = modules.re.findall('[\'"]([^\'"]+)[\'"](?=\\s*(?:\\)|,\\s*v\\w*\\s*=))', text) %}
    {{ return(quoted[-1:] | join if modules.re.search('\\b(ref|source)\\s*\\(', text) else render(text)) }}
{% endmacro %}


{# A null outcome stands for every condition in the episodes, and a null condition for the outcome's own name. #}
{% macro _outcome_condition_rows() %}
    {% set rows = [] %}
    {% for study in dbt_epi._settings().studies %}
        {% for name, outcome in (study.outcomes or {none: study}).items() %}
            {% for role in ['conditions', 'competing', 'excluded_by', 'censored_by'] %}
                {% for condition in outcome[role] or ([none] if role == 'conditions' else []) %}
                    {% do rows.append({
                        'study_id': study.study_id,
                        'outcome': name,
                        'condition': condition,
                        'role': 'outcome' if role == 'conditions' else role,
                        'duration_days': outcome.duration_days if role == 'conditions' else none,
                        'washout_days': outcome.washout_days,
                        'repeat_events': outcome.repeat_events,
                    }) %}
                {% endfor %}
            {% endfor %}
        {% endfor %}
    {% endfor %}
    {{ return(rows) }}
{% endmacro %}


{# The age limits trim the outer groups, and drop those beyond them. #}
{% macro _age_group_rows() %}
    {% set rows = [] %}
    {% for study in dbt_epi._settings().studies if study.age_groups %}
        {% set lowest = study.min_age or 0 %}
        {% set above = study.age_groups | select('gt', lowest) | list %}
        {% set starts = [lowest] + (above if study.max_age is none else above | select('le', study.max_age) | list) %}
        {% for age_from in starts %}
            {% set age_to = study.max_age if loop.last else loop.nextitem - 1 %}
            {% do rows.append({
                'study_id': study.study_id,
                'age_group': age_from ~ ('+' if age_to is none else '' if age_to == age_from else '-' ~ age_to),
                'age_from': age_from,
                'age_to': age_to,
            }) %}
        {% endfor %}
    {% endfor %}
    {{ return(rows) }}
{% endmacro %}


{# The subject-level models show all of a study's names at once, so that combination is added if it is not reported. #}
{% macro _stratification_rows() %}
    {% set rows = [] %}
    {% for study in dbt_epi._settings().studies %}
        {% set finest = study.stratum_columns %}
        {% for columns in study.stratifications + ([] if finest in study.stratifications else [finest]) %}
            {% set without_age = columns | reject('eq', 'age_group') | list %}
            {% set row = {
                'study_id': study.study_id,
                'stratification_id': rows | length + 1,
                'stratified_by': columns | join(', ') or 'overall',
                'stratified_by_without_age': without_age | join(', ') or 'overall',
                'is_reported': columns in study.stratifications,
                'is_finest': columns == finest,
            } %}
            {% for column in dbt_epi._stratum_columns() %}{% do row.update({dbt_epi._uses(column): column in columns}) %}{% endfor %}
            {% for name, level in study.compare.items() if row.is_reported and [dbt_epi._column_name(name)] in [columns, without_age] %}
                {% do row.update(compared_column=dbt_epi._column_name(name), reference_level=level) %}
            {% endfor %}
            {% do rows.append(row) %}
        {% endfor %}
    {% endfor %}
    {{ return(rows) }}
{% endmacro %}


{% macro _interval_unit_rows() %}
    {% set rows = [] %}
    {% for study in dbt_epi._settings().studies %}
        {% for unit in (study.intervals + [study.person_time_interval]) | unique %}
            {% do rows.append({
                'study_id': study.study_id,
                'interval_unit': unit,
                'unit_days': none if unit == 'overall' else dbt_epi._days_in(unit),
                'is_reported': unit in study.intervals,
            }) %}
        {% endfor %}
    {% endfor %}
    {{ return(rows) }}
{% endmacro %}


{% macro _included_value_rows() %}
    {% set rows = [] %}
    {% for study in dbt_epi._settings().studies %}
        {% for name, labels in study.include.items() %}
            {% for label in labels %}
                {% do rows.append({'study_id': study.study_id, 'column_name': dbt_epi._column_name(name), 'label': label}) %}
            {% endfor %}
        {% endfor %}
    {% endfor %}
    {{ return(rows) }}
{% endmacro %}
