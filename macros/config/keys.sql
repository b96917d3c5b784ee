{# Every key of the configuration, with its type, range and default. #}
{% macro _key_rules() %}
    {% set units = ['day', 'week', 'month', 'quarter', 'year', 'overall'] %}
    {% set days = {'type': 'integer', 'min': 0, 'max': 1000000} %}
    {% set age = {'type': 'integer', 'min': 0, 'max': 200} %}
    {% set cell_count = {'type': 'integer', 'min': 0, 'max': 1000000000} %}
    {% set conditions = {'type': 'list', 'of': {'type': 'label'}} %}

    {% set outcome = {
        'conditions': dict(conditions, needs_items=true),
        'duration_days': dict(days, min=1),
        'washout_days': days,
        'repeat_events': {'type': 'boolean', 'default': true},
        'excluded_by': dict(conditions, default=[]),
        'censored_by': dict(conditions, default=[]),
        'competing': dict(conditions, default=[]),
    } %}

    {{ return({
        'variables': {
            'epi_as_of_date': {'type': 'date', 'default': run_started_at.strftime('%Y-%m-%d')},
            'epi_allowed_gap_days': dict(days, default=0),
            'epi_on_bad_rows': {'type': 'choice', 'of': ['error', 'warn'], 'default': 'error'},
            'epi_min_cell_count': cell_count,
            'epi_round_counts_to': cell_count,
        },
        'study': dict({
            'start_date': {'type': 'date'},
            'end_date': {'type': 'date'},
            'intervals': {
                'type': 'list', 'of': {'type': 'choice', 'of': units}, 'needs_items': true, 'default': ['year', 'overall'],
            },
            'time_scale': {'type': 'choice', 'of': ['calendar', 'follow_up'], 'default': 'calendar'},
            'include': {'type': 'mapping', 'of': dict(conditions, needs_items=true), 'default': {}},
            'min_age': age,
            'max_age': age,
            'prior_observation_days': dict(days, default=0),
            'target': {'type': 'nested'},
            'age_groups': {'type': 'list', 'of': age},
            'strata': {'type': 'list', 'of': dict(conditions, needs_items=true), 'default': []},
            'outcomes': {'type': 'nested'},
            'person_time_interval': {'type': 'choice', 'of': units},
            'prevalence_point': {'type': 'choice', 'of': ['start', 'middle', 'end'], 'default': 'start'},
            'full_contribution': {'type': 'boolean', 'default': false},
            'rate_per': {'type': 'number', 'min': 0.000001, 'max': 1000000000000, 'default': 100000},
            'time_unit': {'type': 'choice', 'of': ['day', 'week', 'month', 'year'], 'default': 'year'},
            'confidence': {'type': 'number', 'min': 0.5, 'max': 0.999, 'default': 0.95},
            'cumulative_incidence': {'type': 'boolean'},
            'standard_population': {'type': 'nested'},
            'compare': {'type': 'mapping', 'of': {'type': 'label'}, 'default': {}},
        }, **outcome),
        'outcome': outcome,
        'target': {
            'condition': {'type': 'label', 'required': true},
            'from_day': dict(days, default=0),
            'to_day': days,
            'days_after_end': days,
            'new_only': {'type': 'boolean', 'default': false},
            'first_only': {'type': 'boolean', 'default': false},
        },
        'omop': {
            'source': {'type': 'label'},
            'episodes': {
                'type': 'choice', 'of': ['condition_occurrence', 'condition_era', 'cohort'], 'default': 'condition_occurrence',
            },
        },
    }) }}
{% endmacro %}


{# Columns of the public models, which a stratum therefore cannot be called. #}
{% macro _output_columns() %}
    {% set estimates = [] %}
    {% for name in 'rate proportion prevalence rate_ratio rate_difference adjusted_rate_ratio km_risk cumulative_incidence'.split() %}
        {% do estimates.extend([name, name ~ '_lower', name ~ '_upper']) %}
    {% endfor %}
    {{ return(estimates + '
        study outcome interval_unit interval_number interval_label interval_start interval_end is_complete stratified_by
        overall age_from is_suppressed subject_id population_days person_days person_time events cases subjects_at_risk
        time_unit rate_per at_risk competing censored event_free odds life_table_risk prevalence_date population
        average_population onset_date event_number age follow_up_day crude_rate standard_population empty_age_groups
        reference_level days cumulative_hazard
    '.split()) }}
{% endmacro %}
