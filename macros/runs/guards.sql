{# What stops a run on input that is probably half loaded, or on a study too large to build. #}

{# Whether the run reads only some of the inputs' rows, or none: --sample or --empty. #}
{% macro _is_trial() %}{{ return(true if flags.EMPTY or invocation_args_dict.get('sample') else false) }}{% endmacro %}


{# The last day that has begun anywhere. A later as-of date is a slip. #}
{% macro _latest_today() %}{{ return(dbt_epi._day_of(run_started_at.strftime('%Y-%m-%d')) + 1) }}{% endmacro %}


{% macro _warn_of_future_as_of() %}
    {% if execute and dbt_epi._as_of_day() > dbt_epi._latest_today() %}
        {% do exceptions.warn(
            'dbt_epi: epi_as_of_date is ' ~ dbt_epi._setting('epi_as_of_date') ~ ', which has not come yet. Whatever has no end '
            ~ 'is counted up to that day' ~ (', and this run stays out of the history.' if dbt_epi._setting('epi_history') else '.')
        ) %}
    {% endif %}
{% endmacro %}


{# Not a warning, which --warn-error would turn against every run that selects. #}
{% macro _say_if_of_another_as_of() %}
    {% set studies = ref('stg_epi__studies').render() %}
    {% if not execute or 'model.dbt_epi.stg_epi__studies' in selected_resources %}{{ return(none) }}{% endif %}
    {% for row in run_query(
        'select distinct ' ~ dbt_epi._iso_date('as_of_day') ~ ' from ' ~ studies ~ ' where as_of_day <> ' ~ dbt_epi._as_of_day()
    ) %}
        {% do log(
            'dbt_epi: this run leaves out stg_epi__studies, so its results stop at the as-of date of an earlier run, ' ~ row[0]
            ~ '. To bring them up to date, build with --select package:dbt_epi.', info=true
        ) %}
    {% endfor %}
{% endmacro %}


{# The inputs whose rows are counted each run. #}
{% macro _guarded_inputs() %}
    {{ return((['subjects'] + dbt_epi._subject_inputs() if dbt_epi._has('cohort') else []) + (['case_list', 'populations'] if dbt_epi._has('census') else [])) }}
{% endmacro %}


{# Whether one of an input's tables has no rows at all: a `where` may well fit no episode. #}
{% macro _is_empty_table(input, relation) -%}
    {{ 'false' if input in ['exposures', 'populations'] else 'not exists (select 1 from ' ~ relation ~ ' as given)' }}
{%- endmacro %}


{% macro _check_stop_on(problems) %}
    {% set warnings = dbt_epi._described('issues').items() | selectattr(1, 'eq', 'warning') | map('first') | list %}
    {% for name in dbt_epi._setting('epi_stop_on') if name not in warnings %}
        {% do dbt_epi._reject(name, 'one of ' ~ warnings | join(', '), 'epi_stop_on: a name', problems, dbt_epi._suggestion(name, warnings)) %}
    {% endfor %}
{% endmacro %}


{# A pre-hook of the first models that have a row per cell. #}
{% macro _stop_on_too_many_cells() %}
    {% if not dbt_epi._has('inputs') %}{{ return('') }}{% endif %}
    {% set sql %}
        select outcomes.study, outcomes.total, intervals.total, strata.total
        from (select study_id, study, count(*) as total from {{ ref('int_epi__outcomes') }} group by study_id, study) as outcomes
        {%- for name in ['intervals', 'strata'] %}
        inner join (
            select study_id, count(*) as total from {{ ref('int_epi__' ~ name) }} where is_reported group by study_id
        ) as {{ name }} on outcomes.study_id = {{ name }}.study_id
        {%- endfor %}
    {% endset %}
    {% set studies = [] %}
    {% for study, outcomes, intervals, strata in dbt_epi._few_rows(sql) %}
        {% do studies.append(((outcomes * intervals * strata) | int, study, outcomes | int, intervals | int, strata | int)) %}
    {% endfor %}
    {% set total, most = studies | sum(0), dbt_epi._setting('epi_max_cells') %}
    {% if total > most %}
        {% do exceptions.raise_compiler_error(
            'dbt_epi: the studies have {:,} cells, but epi_max_cells is {:,}. '.format(total, most)
            ~ "The largest is study '{1}', with {0:,}: {2:,} outcomes, {3:,} intervals and {4:,} strata. ".format(*(studies | max))
            ~ 'Name fewer outcomes, longer intervals or fewer strata, or raise epi_max_cells.'
        ) %}
    {% endif %}
    {{ return('') }}
{% endmacro %}
