-- Rates of one outcome as people write them by hand: cut everyone into months and age groups, then add up.
with first_onsets as (
    select
        subject_id,
        min(onset_date) as onset_date
    from episodes
    where condition = getvariable('outcome')
    group by subject_id
),

at_risk as (
    select
        subjects.birth_date,
        subjects.sex,
        first_onsets.onset_date,
        periods.start_date,
        least(periods.end_date, first_onsets.onset_date) as end_date
    from subjects
    inner join observation_periods as periods on subjects.subject_id = periods.subject_id
    left join first_onsets on subjects.subject_id = first_onsets.subject_id
),

ages as (
    select cast(range as integer) as age_from from range(0, 90, 5)
),

by_age as (
    select
        at_risk.sex,
        ages.age_from,
        at_risk.onset_date,
        greatest(at_risk.start_date, cast(at_risk.birth_date + to_years(ages.age_from) as date)) as from_date,
        least(
            at_risk.end_date,
            cast(at_risk.birth_date + to_years(if(ages.age_from = 85, 200, ages.age_from + 5)) as date) - 1
        ) as to_date
    from at_risk
    cross join ages
    where from_date <= to_date
),

months as (
    select
        cast(range as date) as first_date,
        last_day(range) as last_date
    from range(date '2010-01-01', date '2020-01-01', interval 1 month)
)

select
    months.first_date,
    by_age.age_from,
    by_age.sex,
    count(*) filter (where by_age.onset_date = by_age.to_date and by_age.to_date <= months.last_date) as events,
    sum(least(by_age.to_date, months.last_date) - greatest(by_age.from_date, months.first_date) + 1) as person_days
from by_age
inner join months on by_age.from_date <= months.last_date and by_age.to_date >= months.first_date
group by months.first_date, by_age.age_from, by_age.sex
