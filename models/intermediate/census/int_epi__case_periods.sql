{% if dbt_epi._enabled_by('census') %}

-- One row per table of the case list, code, and day or period. It spares the checks a read of every case.
select
    mapping_id,
    condition as code,
    case
        when last_day = onset_day then 'day'
        when last_day - onset_day < 7 then 'week'
        when last_day - onset_day < 31 then 'month'
        when last_day - onset_day < 366 then 'year'
        else 'years'
    end as period_unit,
    onset_day as first_day,
    last_day,
    cast(sum(cases) as bigint) as case_count,
    max(cases) > 0 as has_cases,
    count(age) > 0 as has_ages
from {{ ref('stg_epi__case_list') }}
where cases is not null
group by mapping_id, condition, onset_day, last_day

{% else %}{{ dbt_epi._no_rows() }}{% endif %}
