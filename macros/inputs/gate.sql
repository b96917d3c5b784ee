{#
    The checks that need the data. They run before int_epi__checked_studies, which every result comes after, so a
    failure leaves the last good results as they were.
#}
{% macro _stop_on_bad_input() %}
    {% set problems = [] %}
    {% do dbt_epi._warn_of_future_as_of() %}
    {% do dbt_epi._say_if_of_another_as_of() %}
    {% if dbt_epi._has('cohort') %}
        {% if dbt_epi._has('epi_cohort') %}{% do dbt_epi._check_cohort_times(problems) %}{% endif %}
        {% do dbt_epi._check_ids_match(problems) %}
    {% endif %}
    {% if dbt_epi._has('epi_labels') %}{% do dbt_epi._check_labels(problems) %}{% endif %}
    {% do dbt_epi._check_stop_on(problems) %}
    {% set misfits = dbt_epi._stopping(dbt_epi._misfits(), dbt_epi._studies()) %}
    {% do dbt_epi._stop_on_problems(problems + (dbt_epi._after_bad_rows(misfits) if misfits else [])) %}
    {% do dbt_epi._warn_of_skipped_studies() %}
    {% do dbt_epi._report_data_issues() %}
    {% do dbt_epi._log_weak_disclosure_control() %}
    {% do dbt_epi._warn_of_skipped_hook() %}
    {% do dbt_epi._start_run() %}
    {{ return('') }}
{% endmacro %}


{# The mistakes of studies that only the inputs reveal. #}
{% macro _misfits() %}
    {% set resolved = dbt_epi._resolved() %}
    {% if 'misfits' in resolved %}{{ return(resolved.misfits) }}{% endif %}
    {% set misfits = [] %}
    {% if dbt_epi._has('standard_population') %}{% do dbt_epi._check_standards(misfits) %}{% endif %}
    {% if dbt_epi._has('cohort') %}{% do dbt_epi._check_stratum_sources(misfits) %}{% endif %}
    {% if dbt_epi._has('census') %}{% do dbt_epi._check_census(misfits) %}{% endif %}
    {% if dbt_epi._has('expected_from') %}{% do dbt_epi._check_reference_outcomes(misfits) %}{% endif %}
    {% if dbt_epi._has('deaths') %}{% do dbt_epi._check_deaths_are_an_outcome(misfits) %}{% endif %}
    {% if dbt_epi._has('life_table') %}{% do dbt_epi._check_life_table(misfits) %}{% endif %}
    {{ return(resolved.setdefault('misfits', misfits)) }}
{% endmacro %}


{# Leaving out rows that cannot be used may be why a study doesn't fit the rest, so those rows are reported first. #}
{% macro _after_bad_rows(misfits) %}
    {% set found = [] %}
    {% for issue, input, total in dbt_epi._few_rows(
        'select issue, input, count(*) as total from ' ~ ref('epi__data_issues') ~ " where severity = 'error' group by 1, 2 order by 1, 2"
    ) %}
        {% do found.append(total | int ~ ' ' ~ issue ~ ' in ' ~ input) %}
    {% endfor %}
    {% if found and dbt_epi._setting('epi_on_bad_rows') == 'error' %}{{ return([]) }}{% endif %}
    {{ return((['Rows that cannot be used were left out, which may have caused what follows: ' ~ found | join(', ') ~ '.'] if found else []) + misfits) }}
{% endmacro %}


{# The rows of a query that returns a handful. While dbt parses there are none, but it sees the refs in `sql`. #}
{% macro _few_rows(sql) %}
    {{ return(run_query(sql).rows if execute else []) }}
{% endmacro %}


{% macro _check_ids_match(problems) %}
    {% set sql %}
        {%- for input in dbt_epi._subject_inputs() %}
        select '{{ input }}' as input_name
        from {{ ref('stg_epi__' ~ input) }}
        where (subject_id is not null or listed_id is not null) {{ 'and not is_implied' if input == 'episodes' }}
        group by 1
        having min(case when is_unknown then 1 else 0 end) = 1
        {{ 'union all' if not loop.last }}
        {%- endfor %}
    {% endset %}
    {% for row in dbt_epi._few_rows(sql) %}
        {% do problems.append(
            'epi_' ~ row[0] ~ ': none of its subject_id values is in epi_subjects. Both must use the same ids, written the same way. '
            ~ 'epi__data_issues lists them.'
        ) %}
    {% endfor %}
{% endmacro %}


{% macro _report_data_issues() %}
    {% set issues = ref('epi__data_issues').render() %}
    {% set found = {'error': [], 'warning': [], 'stop': []} %}
    {% set stop_on = dbt_epi._setting('epi_stop_on') %}
    {% set loud = dbt_epi._described('loud_issues') %}
    {% for severity, issue, input, total, study, detail, studies in dbt_epi._few_rows(
        'select severity, issue, input, count(*) as total, min(study) as study, '
        ~ "coalesce(max(case when issue in ('input_shrank', 'input_grew') then detail end), min(detail)) as detail, "
        ~ 'count(distinct study) as studies from ' ~ issues ~ ' group by 1, 2, 3 order by 1, 2, 3'
    ) %}
        {% set names_a_feed = issue in ['input_grew', 'stale_table'] %}
        {% set may_tell = (issue in loud and loud[issue].general) or ((issue in loud or names_a_feed) and not dbt_epi._is_controlled()) %}
        {% set told = ' (' ~ detail ~ ')' if detail and may_tell else '' %}
        {% do found['stop' if issue in stop_on else severity].append(total | int ~ ' ' ~ issue ~ ' in ' ~ input ~ (told if issue in stop_on or names_a_feed else '')) %}
        {% if issue in loud and issue not in stop_on %}
            {% do exceptions.warn(
                'dbt_epi: ' ~ issue ~ ' in ' ~ input ~ (", study '" ~ study ~ "'" if study)
                ~ (' and ' ~ (studies | int - 1) ~ ' more' if studies > 1) ~ ': ' ~ loud[issue].help ~ told
                ~ ' See epi__data_issues. To stop on this, add it to epi_stop_on.'
            ) %}
        {% endif %}
    {% endfor %}
    {% set where = 'They are listed in epi__data_issues (' ~ issues ~ ').' %}

    {% if found.error and dbt_epi._setting('epi_on_bad_rows') == 'error' %}
        {% do exceptions.raise_compiler_error(
            'dbt_epi: some rows cannot be used: ' ~ found.error | join(', ') ~ '. ' ~ where
            ~ ' Correct them, or set epi_on_bad_rows: warn to leave them out. The results were not changed.'
        ) %}
    {% elif found.stop %}
        {% do exceptions.raise_compiler_error(
            'dbt_epi: epi_stop_on stops the run on ' ~ found.stop | join(', ') ~ '. ' ~ where
            ~ ' If the input is right, run once without that name in epi_stop_on. The results were not changed.'
        ) %}
    {% elif found.error %}
        {% do log('dbt_epi: left out rows that cannot be used: ' ~ found.error | join(', ') ~ '. ' ~ where, info=true) %}
    {% endif %}
    {% if found.warning %}
        {% do log('dbt_epi: worth a look: ' ~ found.warning | join(', ') ~ '. ' ~ where, info=true) %}
    {% endif %}
{% endmacro %}
