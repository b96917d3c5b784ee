{#
    Stands in for a clinic's loader: invents 5,000 patients, and their diagnoses up to today, in DuckDB.
    `outbreak` adds six cases of influenza a day for the last four weeks, and `half` loses half of the diagnoses.
#}
{% macro load_records(outbreak=false, half=false) %}
    {% set records = target.schema ~ '_records' %}
    {% call statement(auto_begin=true) %}
        create schema if not exists {{ records }};

        create or replace table {{ records }}.patients as
        select
            id as patient_id,
            date '1930-01-01' + cast(id * 7919 % 32000 as integer) as born,
            case when id % 2 = 0 then 'F' else 'M' end as sex
        from range(5000) as ids (id);

        -- One in twenty joins late, and one in twenty has left.
        create or replace table {{ records }}.registrations as
        select
            patient_id,
            date '2020-01-01' + cast(case when patient_id % 20 = 1 then patient_id % 1400 else 0 end as integer) as joined_on,
            case when patient_id % 20 = 2 then date '2020-06-01' + cast(patient_id % 1400 as integer) end as left_on
        from {{ records }}.patients;

        create or replace table {{ records }}.diagnoses as
        with days as (
            select cast(day as date) as day, row_number() over (order by day) as day_number
            from generate_series(date '2020-01-01', current_date, interval 1 day) as days (day)
        ),

        influenza as (
            select day, row_number() over (order by day, nth) as case_number
            from days, range(
                cast(2.6 + 2 * cos(2 * pi() * dayofyear(day) / 365) as integer)
                + case when {{ outbreak }} and day > current_date - 28 then 6 else 0 end
            ) as cases (nth)
        ),

        visits as (
            select case_number * 1237 % 5000 as patient_id, 'J10.1' as icd_code, day as seen_on from influenza
            union all
            -- Every fourth day someone is seen for asthma, and again a month later.
            select day_number // 4 * 2749 % 5000, 'J45.9', day + later
            from days, (values (0), (30)) as visits (later)
            where day_number % 4 = 0 and day + later <= current_date
        )

        select visits.*, current_timestamp as loaded_at
        from visits
        inner join {{ records }}.registrations using (patient_id)
        where seen_on > joined_on and seen_on <= coalesce(left_on, seen_on) and not ({{ half }} and patient_id % 2 = 0);
    {% endcall %}
    {% do adapter.commit() %}
{% endmacro %}
