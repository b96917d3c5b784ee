-- One row per outcome, complete month and sex, so that the dashboard needs no filter of its own.
select
    outcome,
    interval_start as month_start,
    sex,
    events,
    person_time,
    rate,
    rate_lower,
    rate_upper
from {{ ref('dbt_epi', 'epi__incidence_rate') }}
where study = 'registered' and interval_unit = 'month' and stratified_by = 'sex' and is_complete
