{# The mistakes that only a census study can have. #}

{% macro _check_denominator(study, problems) %}
    {% if not dbt_epi._has(study.denominator) %}
        {% do problems.append(
            study.place ~ ", denominator is '" ~ study.denominator ~ "', which needs " ~ (
                'epi_case_list and epi_populations. Set them, or choose cohort.' if study.denominator == 'census'
                else 'epi_subjects and its inputs, or epi_cohort. Set them, or choose census.'
            )
        ) %}
    {% elif study.denominator == 'census' %}
        {% do dbt_epi._check_census_keys(study, study.given, problems) %}
    {% endif %}
{% endmacro %}


{% macro _check_census_keys(study, given, problems) %}
    {% set allowed = '
        denominator title start_date end_date intervals week_start year_start_month include min_age max_age age_groups strata
        outcomes rate_per time_unit confidence standard_population compare expected_from trend alerts
    '.split() %}
    {% set why = ', but its denominator is a census, which follows no one. Allowed: ' %}
    {% for key, value in given.items() if key in study and key not in allowed and value is not none %}
        {% do problems.append(study.place ~ ' sets ' ~ key ~ ' to ' ~ value ~ why ~ allowed | join(', ') ~ '.') %}
    {% endfor %}
    {% for name, keys in (given.outcomes if given.outcomes is mapping else {}).items() if keys is mapping %}
        {% for key, value in keys.items() if key in study and key not in ['conditions', 'title'] and value is not none %}
            {% do problems.append(study.place ~ ", outcome '" ~ name ~ "' sets " ~ key ~ ' to ' ~ value ~ why ~ 'conditions, title.') %}
        {% endfor %}
    {% endfor %}
{% endmacro %}


{# Stops unless the tables of the case list or the populations have the columns that the census studies need. #}
{% macro _require_census_columns(input, tables) %}
    {% set problems, columns = [], [] %}
    {% for table in tables %}
        {% do columns.extend(table.columns | reject('in', columns)) %}
        {% if input == 'case_list' and 'onset_date' not in table.columns and 'year' not in table.columns %}
            {% do problems.append(
                "epi_case_list lacks the column 'onset_date' or 'year'. Add one, or map it with `columns: {onset_date: ...}`. "
                ~ table.relation ~ ' has: ' ~ table.columns | join(', ') ~ '.'
            ) %}
        {% endif %}
    {% endfor %}
    {% set has = ' epi_' ~ input ~ ' has: ' ~ columns | join(', ') ~ '.' %}
    {% set ages = ['age', 'birth_date'] if input == 'case_list' else ['age_from'] %}
    {% for study in dbt_epi._census_studies('strata', 'include', 'min_age', 'max_age') if tables %}
        {% for key, names in [('strata', dbt_epi._names_in_strata([study])), ('include', study.include)] %}
            {% for name in names if name | lower not in columns and (key, dbt_epi._column_name(name)) != ('strata', 'age_group') %}
                {% do dbt_epi._reject(
                    name, 'a column of both epi_case_list and epi_populations', study.place ~ ', ' ~ key ~ ': a name', problems,
                    dbt_epi._suggestion(name, columns + ['age_group']) ~ has
                ) %}
            {% endfor %}
        {% endfor %}
        {% set uses = (['min_age'] if study.min_age else []) + (['max_age'] if study.max_age is not none else [])
            + (['age_group in strata'] if dbt_epi._is_by_age(study) else []) %}
        {% if uses and not ages | select('in', columns) | list %}
            {% do problems.append(
                study.place ~ ' uses ' ~ uses | join(' and ') ~ ', but epi_' ~ input ~ " lacks the column '" ~ ages | join("' or '")
                ~ "', so it has one band for all ages. Add it, or map it with `columns: {" ~ ages[0] ~ ': ...}`.' ~ has
            ) %}
        {% endif %}
    {% endfor %}
    {% do dbt_epi._stop_on_problems(problems) %}
{% endmacro %}


{# For the gate. #}
{% macro _check_census(problems) %}
    {% do dbt_epi._check_bands(problems) %}
    {% do dbt_epi._check_undated_cases(problems) %}
{% endmacro %}


{% macro _check_bands(problems) %}
    {% set sql %}
        with labelled as (
            select calendar_year, lowest_age, case when count(highest_age) = count(*) then max(highest_age) end as highest_age
            from {{ ref('stg_epi__populations') }}
            where issue is null
            group by calendar_year, lowest_age
        ),

        bands as (
            select
                calendar_year,
                lowest_age,
                coalesce(lead(lowest_age) over (partition by calendar_year order by lowest_age) - 1, highest_age) as highest_age
            from labelled
        )

        select years.study_id, bands.lowest_age, bands.highest_age, min(bands.calendar_year)
        from {{ ref('int_epi__census_years').render() }} as years
        inner join bands on years.population_year = bands.calendar_year
        where bands.highest_age is null or bands.highest_age > bands.lowest_age
        group by years.study_id, bands.lowest_age, bands.highest_age
        order by 4, 2
    {% endset %}
    {% set bands = dbt_epi._few_rows(sql) %}
    {% for study in dbt_epi._census_studies('min_age', 'max_age', 'age_groups') %}
        {#- An edge is the first age on its upper side. -#}
        {% set edges = [('min_age', study.min_age or 0)] + ([] if study.max_age is none else [('max_age', study.max_age + 1)]) %}
        {% for age in study.age_groups or [] if age > (study.min_age or 0) and (study.max_age is none or age <= study.max_age) %}
            {% do edges.append(('age_groups', age)) %}
        {% endfor %}
        {% for key, edge in edges %}
            {% set cut = [] %}
            {% for id, lowest, highest, year in bands if id == study.study_id and lowest < edge and (highest is none or edge <= highest) %}
                {% do cut.append(lowest | int ~ ('+' if highest is none else '-' ~ highest | int) ~ ' of the populations of ' ~ year | int) %}
            {% endfor %}
            {% if cut %}
                {% do problems.append(
                    study.place ~ ', ' ~ key ~ ' is ' ~ study[key] ~ ', but ' ~ (study.max_age if key == 'max_age' else edge)
                    ~ ' cuts the band ' ~ cut[0] ~ ', whose people cannot be divided. It must be an age at which a band '
                    ~ ('ends.' if key == 'max_age' else 'starts.')
                ) %}
            {% endif %}
        {% endfor %}
    {% endfor %}
{% endmacro %}


{% macro _check_undated_cases(problems) %}
    {% set sql %}
        select distinct years.study_id, years.calendar_year
        from {{ ref('int_epi__case_years').render() }} as cases
        inner join {{ ref('int_epi__census_outcomes').render() }} as outcomes on cases.code = outcomes.code
        inner join {{ ref('int_epi__census_years').render() }} as years
            on outcomes.study_id = years.study_id and cases.calendar_year = years.calendar_year
        where cases.has_undated
        order by 2
    {% endset %}
    {% set undated = dbt_epi._few_rows(sql) %}
    {% for study in dbt_epi._census_studies('intervals', 'year_start_month', 'start_date', 'end_date') %}
        {% set years = undated | selectattr(0, 'eq', study.study_id) | map(attribute=1) | map('int') | list %}
        {% set split = {} %}
        {% if years and study.intervals | reject('in', ['year', 'overall']) | list %}
            {% do split.update(intervals=[years[0], 'only year and overall']) %}
        {% endif %}
        {% if years and study.year_start_month != 1 and 'year' in study.intervals %}
            {% do split.update(year_start_month=[years[0], '1']) %}
        {% endif %}
        {% for key, edge, words in [('start_date', '01-01', 'a 1 January'), ('end_date', '12-31', 'a 31 December')] %}
            {% set date = study[key] | string %}
            {% if date[:4] | int in years and date[5:10] != edge %}{% do split.update({key: [date[:4], words]}) %}{% endif %}
        {% endfor %}
        {% for key, (year, allowed) in split.items() %}
            {% do dbt_epi._reject(
                study[key], allowed, study.place ~ ', ' ~ key, problems,
                ' It would split ' ~ year ~ ', some of whose cases have only a year, and no onset_date.'
            ) %}
        {% endfor %}
    {% endfor %}
{% endmacro %}
