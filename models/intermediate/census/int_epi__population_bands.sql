{% if dbt_epi._enabled_by('census') %}

-- One row per year of the populations and band. It runs up to the next, and the last is open unless its label ends it.
select
    calendar_year,
    lowest_age,
    coalesce(
        lead(lowest_age) over (partition by calendar_year order by lowest_age) - 1,
        max(coalesce(highest_age, {{ dbt_epi._open_end() }}))
    ) as highest_age,
    max(highest_age) as highest_labelled_age,
    count(*) as row_count
from {{ ref('stg_epi__populations') }}
where issue is null
group by calendar_year, lowest_age

{% else %}{{ dbt_epi._no_rows() }}{% endif %}
