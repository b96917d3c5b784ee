{{ config(enabled=dbt_epi._is_enabled(), tags=['epi_subject_level']) }}

-- One row per event.
select
    outcomes.study,
    outcomes.outcome,
    {{ dbt_epi._text('spells.subject_id') }} as subject_id,
    {{ dbt_epi._date('spells.end_day') }} as onset_date,
    cast(row_number() over (
        partition by spells.subject_id, spells.study_id, spells.outcome_id order by spells.end_day
    ) as integer) as event_number,
    {{- dbt_epi._public_stratum_columns('strata') }}
    {{ dbt_epi._age('subjects.birth_day', 'spells.end_day') }} as age,
    spells.end_day - spells.entry_day as follow_up_day
from {{ ref('int_epi__risk_spells') }} as spells
inner join {{ ref('int_epi__outcomes') }} as outcomes
    on spells.study_id = outcomes.study_id and spells.outcome_id = outcomes.outcome_id
inner join {{ ref('int_epi__strata') }} as strata
    on spells.study_id = strata.study_id and spells.stratum_id = strata.stratum_id
inner join {{ ref('stg_epi__subjects') }} as subjects on spells.subject_id = subjects.subject_id
where spells.is_finest and spells.ends_in_event
