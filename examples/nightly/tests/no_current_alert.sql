-- Returns the alerts of the last two weeks, which fails `dbt build`. With config(severity='warn') it only warns.
-- dbt passes over the models that come after a failed test, so none of the dashboard's reads epi__alerts.
select
    alerts.outcome,
    alerts.interval_label,
    alerts.events,
    alerts.threshold
from {{ ref('dbt_epi', 'epi__alerts') }} as alerts
where
    alerts.is_alert
    and alerts.interval_number >= (
        select max(latest.interval_number) - 1
        from {{ ref('dbt_epi', 'epi__alerts') }} as latest
        where latest.study = alerts.study and latest.interval_unit = alerts.interval_unit
    )
