{# Which stratifications share a sweep. The choice changes the time that a run takes, and no figure. #}

{# {study_id: the split that is swept for each of its _splits}, for the cohort studies. #}
{% macro _sweeps(studies) %}
    {% if not dbt_epi._has('cohort') %}{{ return({}) }}{% endif %}
    {% set sources = dbt_epi._stratum_sources() %}
    {% set sizes = dbt_epi._label_counts(sources.attributes) %}
    {% set sweeps = {} %}
    {% for study in studies if study.denominator == 'cohort' %}
        {% do sweeps.update({study.study_id: dbt_epi._shared_sweeps(
            dbt_epi._splits(study), sources.exposures, study.full_contribution,
            dict(sizes, age_group=(study.age_groups or []) | length + 1)
        )}) %}
    {% endfor %}
    {{ return(sweeps) }}
{% endmacro %}


{# {column: how many labels the subjects have in it}. One column alone is crossed with no other, and is not counted. #}
{% macro _label_counts(attributes) %}
    {% set labels = ref('int_epi__labels').render() %}
    {% set counts = {} %}
    {% if attributes | length > 1 and not labels.startswith('__dbt__cte__') and dbt_epi._table_columns(labels, 'labels') %}
        {% for row in run_query('select column_name, count(*) as labels from ' ~ labels ~ " where input = 'subjects' group by 1") %}
            {% do counts.update({row[0]: row[1] | int}) %}
        {% endfor %}
    {% endif %}
    {{ return(counts) }}
{% endmacro %}


{#
    Counts of subjects add up over a column of subjects, which gives each one label, so splits that have the same
    exposures can share a sweep by all their columns. They add up over age too, less the birthdays, which the sweep
    counts apart; but whole stays, for full_contribution, do not. A split without age joins a sweep by age only if that
    has its columns anyway. Past some hundreds of strata, a sweep has so many sums that two small ones are quicker.
#}
{% macro _shared_sweeps(splits, exposures, full_contribution, sizes) %}
    {% set most_strata = 500 %}
    {% set sweeps, chosen = [], {} %}
    {% for is_by_age in [true, false] %}
        {% for split in splits if ('age_group' in split) == is_by_age %}
            {% set fitting = [] %}
            {% for sweep in sweeps if sweep | select('in', exposures) | sort == split | select('in', exposures) | sort %}
                {% set added = split | reject('in', sweep) | list %}
                {% set one_holds_the_other = not added or not sweep | reject('in', split) | list %}
                {% if ('age_group' in sweep) != is_by_age %}
                    {% if not added and not full_contribution %}{% do fitting.append(sweep) %}{% endif %}
                {% elif one_holds_the_other or dbt_epi._stratum_count(sweep + added, sizes) <= most_strata %}
                    {% do fitting.append(sweep) %}
                {% endif %}
            {% endfor %}
            {% set shared = fitting[0] if fitting else [] %}
            {% if not fitting %}{% do sweeps.append(shared) %}{% endif %}
            {% do shared.extend(split | reject('in', shared) | list) %}
            {% do chosen.update({split | join(' '): shared}) %}
        {% endfor %}
    {% endfor %}
    {% set swept = [] %}
    {% for split in splits %}{% do swept.append(chosen[split | join(' ')] | sort) %}{% endfor %}
    {{ return(swept) }}
{% endmacro %}


{% macro _stratum_count(columns, sizes) %}
    {% set strata = namespace(count=1) %}
    {% for column in columns %}{% set strata.count = strata.count * sizes.get(column, 1) %}{% endfor %}
    {{ return(strata.count) }}
{% endmacro %}
