{# A select of each census study's study_id and `summary`, for epi__studies. Populations are public, so none is hidden. #}
{% macro _census_summaries() %}
    {%- set people = [dbt_epi._with_commas('floor(fewest + 0.5)'), dbt_epi._with_commas('floor(most + 0.5)')] %}
    select
        studies.study_id,
        {%- if dbt_epi._has_counts_alone() %}
        'There is no denominator, as there are no populations: these are counts alone'
        {%- else %}
        'The denominator is ' || case
            when sizes.most is null then 'nobody'
            else
                {{ people[0] }} || case when floor(fewest + 0.5) = floor(most + 0.5) then '' else ' to ' || {{ people[1] }} end
                || ' people a year ' || case
                    when ages.highest_age is null and ages.last_bare_age > ages.lowest_age
                        then {{ dbt_epi._ages_in_words('ages.lowest_age', 'ages.last_bare_age') }}
                            || ' (taken as ' || {{ dbt_epi._text('ages.last_bare_age') }} || ' and over)'
                    else {{ dbt_epi._ages_in_words('ages.lowest_age', 'ages.highest_age') }}
                end
                || ', from the populations of ' || {{ dbt_epi._text('sizes.first_year') }}
                || case when sizes.first_year = sizes.last_year then '' else ' to ' || {{ dbt_epi._text('sizes.last_year') }} end
                || coalesce(', added up over ' || summed.column_names, '')
        end
        {%- endif %} || '.' as summary
    from {{ ref('int_epi__checked_studies').render() }} as studies
    left join (
        select
            study_id,
            min(population) as fewest,
            max(population) as most,
            min(population_year) as first_year,
            max(population_year) as last_year
        from (
            select years.study_id, years.population_year, coalesce(sum(people.population), 0) as population
            from ({{ dbt_epi._used_years() }}) as years
            left join {{ ref('int_epi__census_people').render() }} as people
                on years.study_id = people.study_id and years.population_year = people.population_year
            group by years.study_id, years.population_year
        ) as yearly
        group by study_id
        having max(population) > 0
    ) as sizes on studies.study_id = sizes.study_id
    left join (
        select
            years.study_id,
            min(bands.lowest_age) as lowest_age,
            nullif(max(bands.highest_age), {{ dbt_epi._open_end() }}) as highest_age,
            {#- A last band such as 89 is read as open, though the table may end there. #}
            max(case when bands.highest_age = {{ dbt_epi._open_end() }} and bands.highest_labelled_age is null then bands.lowest_age end)
                as last_bare_age
        from ({{ dbt_epi._used_years() }}) as years
        inner join {{ ref('int_epi__checked_studies').render() }} as studies on years.study_id = studies.study_id
        inner join {{ ref('int_epi__population_bands').render() }} as bands on years.population_year = bands.calendar_year
        where bands.lowest_age between coalesce(studies.min_age, 0) and coalesce(studies.max_age, 200)
        group by years.study_id
    ) as ages on studies.study_id = ages.study_id
    left join (
        select
            study_id,
            {{ dbt_epi._joined("column_name || ' (' || " ~ dbt_epi._with_commas('labels') ~ " || ' labels)'", ' and ') }} as column_names
        from ({{ dbt_epi._summed_columns() }}) as summed_columns
        group by study_id
    ) as summed on studies.study_id = summed.study_id
    where studies.denominator = 'census'
{% endmacro %}


{# A select of each census study and further column of which it takes in several `labels` in a year, with the most. #}
{% macro _summed_columns() %}
    select study_id, column_name, max(label_count) as labels
    from (
        select years.study_id, labels.column_name, count(*) as label_count
        from ({{ dbt_epi._used_years() }}) as years
        inner join {{ ref('int_epi__population_labels').render() }} as labels on years.population_year = labels.calendar_year
        inner join ({{ dbt_epi._columns_of_labels() }}) as kept on labels.column_name = kept.column_name
        where
            labels.is_grouping
            {%- for study in dbt_epi._census_studies() %}
            {%- for name, included in study.include.items() %}
            and (
                years.study_id <> {{ study.study_id }}
                or labels.column_name <> {{ dbt_epi._literal(name | lower) }}
                or labels.label in ({{ dbt_epi._literals(included) }})
            )
            {%- endfor %}
            {%- endfor %}
        group by years.study_id, labels.column_name, labels.calendar_year
    ) as yearly
    where label_count > 1
    group by study_id, column_name
{% endmacro %}


{#
    A select of the further columns that are no measure, as a rate or a count of deaths is. Labels recur in each year
    and band, so there are about as many as the fullest band has rows, or fewer.
#}
{% macro _columns_of_labels() %}
    select labels.column_name
    from {{ ref('int_epi__population_labels').render() }} as labels
    cross join (select max(row_count) as most_rows from {{ ref('int_epi__population_bands') }}) as fullest
    group by labels.column_name
    having
        labels.column_name in ({{ dbt_epi._literals(dbt_epi._census_attributes().values() | list) or "''" }})
        or (
            2 * count(distinct labels.written) <= 3 * max(fullest.most_rows)
            and 2 * count(case when {{ dbt_epi._matches('labels.written', '^-?[0-9]*[.][0-9]+$') }} then 1 end) <= count(*)
        )
{% endmacro %}


{% macro _used_years() -%}
    select distinct study_id, population_year from {{ ref('int_epi__census_years') }} where population_year is not null
{%- endmacro %}
