{% if dbt_epi._enabled_by('census') %}

{%- set census = dbt_epi._census_inputs() %}
{%- set aliases = dbt_epi._looked_up(census, 'case_list') %}
{%- set is_undated = 'given.onset_day is null and onsets.label is null' %}
{%- set has_prevalence = dbt_epi._has('prevalence') %}
{%- set has_ids = census.case_list | selectattr('case_id') | list %}
{%- set reads_every_birth = dbt_epi._prevalence_studies() != [] %}
{%- set last_day -%}
    case period_unit
        when 'day' then onset_day
        when 'week' then onset_day + 6
        when 'month' then {{ dbt_epi._add_months('onset_day', 1) }} - 1
        else {{ dbt_epi._add_months('onset_day', '12 * covered_years') }} - 1
    end
{%- endset %}

-- One row per row of the case list, with the period that it covers, from onset_day to last_day. Where it has an
-- `issue`, its `cases` are null. highest_age and `band` are those of an age that is a band's label.
-- depends_on: {{ ref('stg_epi__studies') }}
-- noqa: disable=LT02
with given as (
    {%- for table in census.case_list or [{}] %}
    {%- set roles, covers = table.roles or {}, table.covers or {} %}
    select
        {{- dbt_epi._written_columns(table, aliases) }}
        {%- for name in ['year', 'month', 'week', 'count'] %}
        {{ dbt_epi._number_and_text(roles.get(name), name) }},
        {%- endfor %}
        {{ dbt_epi._day(none if dbt_epi._looked_up_column(table, 'onset_date') else roles.get('onset_date')) }}
            as onset_day,
        {{ dbt_epi._day(roles.get('birth_date')) }} as birth_day,
        {{ dbt_epi._complaint(roles.get('birth_date'), 'birth_date') }} as birth_complaint,
        {%- if has_prevalence %}
        {{ dbt_epi._day(roles.get('end_date')) }} as end_day,
        {{ dbt_epi._complaint(roles.get('end_date'), 'end_date') }} as end_complaint,
        {%- endif %}
        {%- if has_ids %}
        {{ dbt_epi._label(table.case_id) }} as case_id,
        {%- endif %}
        {{ 'true' if 'age_unit' in roles else 'false' }} as has_age_unit,
        {{ dbt_epi._text(dbt_epi._literal(covers.unit) if covers else 'null') }} as covered_unit,
        {{ covers.years or 1 }} as covered_years,
        {{ loop.index }} as mapping_id
    from {{ dbt_epi._given_rows(table) }}
    {%- if table.fixed %}
        and coalesce({{ dbt_epi._label(roles.get('onset_date')) }}, {{ dbt_epi._label(roles.get('year')) }}) is not null
    {%- endif %}
    {{ 'union all' if not loop.last }}
    {%- endfor %}
),

-- A year beside an onset_date, and a birth_date beside an age, are not read, but prevalence reads every birth.
typed as (
    select
        {%- for name, column in census.of_cases.items() %}
        coalesce({{ aliases[name] }}.shown, {{ dbt_epi._relabelled(name, dbt_epi._label(none)) }}) as {{ column }},
        {%- endfor %}
        conditions.label as condition,
        given.mapping_id,
        {%- if has_ids %}
        given.case_id,
        {%- endif %}
        given.covered_unit,
        given.covered_years,
        given.count_number,
        case when ages.label is null then given.birth_day end as birth_day,
        {%- if has_prevalence %}
        given.birth_day as any_birth_day,
        given.end_day,
        {%- endif %}
        ages.lowest_age,
        ages.highest_age,
        case when ages.highest_age is not null then ages.shown end as band,
        coalesce(case when given.has_age_unit then age_units.unit_days end, 365.25) as age_unit_days,
        case
            when given.onset_day is not null then 'day'
            when onsets.label is not null then onsets.period_unit
            when given.week_number is not null then 'week'
            when given.month_number is not null then 'month'
            else 'year'
        end as given_unit,
        case
            when not ({{ is_undated }}) then coalesce(given.onset_day, onsets.first_day)
            when given.year_number not between 1000 and 9999 then null
            when given.week_number between 1 and 53
                then {{ dbt_epi._iso_week('given.year_number', 'cast(given.week_number as integer)') }}
            when given.month_number between 1 and 12
                then {{ dbt_epi._add_months(dbt_epi._new_year('given.year_number'),
                    'cast(given.month_number as integer) - 1') }}
            else {{ dbt_epi._new_year('given.year_number') }}
        end as given_day,
        {{ dbt_epi._issue_columns(dbt_epi._total_checks(['age', 'year'] + census.labelled | list, aliases,
            census.of_cases | list) + [
            [
                'invalid_date',
                'onsets.label is not null and onsets.first_day is null',
                "'onset_date is not a date (YYYY-MM-DD), a month, a year or an ISO week: ' || onsets.label",
            ],
            [
                'invalid_date',
                'given.birth_day is null and given.birth_complaint is not null'
                    ~ ('' if reads_every_birth else ' and ages.label is null'),
                'given.birth_complaint',
            ],
            dbt_epi._number_check('year', where=is_undated),
            dbt_epi._number_check('month', where=is_undated),
            dbt_epi._number_check('week', where=is_undated),
            [
                'invalid_number',
                'case when ' ~ is_undated
                ~ ' and given.week_number = 53 and given.year_number between 1000 and 9999 then '
                ~ dbt_epi._iso_week('given.year_number', 53) ~ ' is null end',
                "'week is 53, and ' || years.label || ' has 52 ISO weeks'",
            ],
            dbt_epi._number_check('count'),
            [
                'invalid_number',
                'ages.lowest_age is null and not (ages.is_unknown or ages.is_everyone)',
                "'age is not an age, a band such as 45-49, or unknown: ' || ages.shown",
            ],
            [
                'invalid_number',
                'given.has_age_unit and ages.lowest_age is not null'
                ~ ' and age_units.label is not null and age_units.unit_days is null',
                "'age_unit is not day, week, month or year: ' || age_units.shown",
            ],
            ['missing_value', 'conditions.label is null', "'condition is empty'"],
            ['missing_value', is_undated ~ ' and given.year_number is null', "'onset_date and year are empty'"],
        ] + ([
            ['invalid_date', 'given.end_day is null and given.end_complaint is not null', 'given.end_complaint'],
        ] if has_prevalence else [])) }}
    from given
    {{- dbt_epi._join_values('case_list', aliases) }}
    {{ dbt_epi._evaluate_once() }}
),

-- A row that spells its own week, month or year keeps it, unless `covers` gives years.
placed as (
    select
        *,
        case when given_unit = 'day' or covered_unit = 'year' then coalesce(covered_unit, 'day') else given_unit end
            as period_unit,
        case
            when covered_unit = 'year'
                then {{ dbt_epi._new_year(dbt_epi._date_part('year',
                    "given_day + case when given_unit = 'week' then 3 else 0 end")) }}
            when covered_unit = 'month' and given_unit = 'day'
                then given_day + 1 - {{ dbt_epi._date_part('day', 'given_day') }}
            else given_day
        end as onset_day,
        case
            when age_unit_days = 365.25 and lowest_age is not null then floor(lowest_age)
            when lowest_age is not null then floor(lowest_age * age_unit_days / 365.25)
            when given_unit = 'day' and birth_day <= given_day then {{ dbt_epi._age('birth_day', 'given_day') }}
        end as any_age
    from typed
)

select
    {%- for column in census.of_cases.values() %}
    {{ column }},
    {%- endfor %}
    mapping_id,
    {%- if has_ids %}
    case_id,
    {%- endif %}
    condition,
    onset_day,
    {{ last_day }} as last_day,
    cast(case when any_age <= 120 then any_age end as integer) as age,
    cast(case
        when highest_age = {{ dbt_epi._open_end() }} then highest_age
        when highest_age is not null then least(floor(highest_age * age_unit_days / 365.25), {{ dbt_epi._open_end() }})
    end as integer) as highest_age,
    band,
    age_unit_days = 365.25 as is_in_years,
    {%- if has_prevalence %}
    -- A case of a period may be born within it.
    case
        when any_birth_day <= {{ last_day }} and {{ dbt_epi._age('any_birth_day', 'onset_day') }} <= 120
            then any_birth_day
    end as birth_day,
    end_day,
    case when issue is null and coalesce(end_day >= onset_day, true) then cast(coalesce(count_number, 1) as bigint) end
        as cases,
    coalesce(issue, case when end_day < onset_day then 'end_before_start' end) as issue,
    coalesce(detail, case when end_day < onset_day then 'end_date is before the onset' end) as detail
    {%- else %}
    case when issue is null then cast(coalesce(count_number, 1) as bigint) end as cases,
    issue,
    detail
    {%- endif %}
from placed

{% else %}{{ dbt_epi._no_rows() }}{% endif %}
