{# Prevalence from a complex survey, with its design-based standard error and logit limits. #}
{% macro weighted_prevalence(relation, is_case, weight, strata=none, cluster=none, by=[], confidence=0.95) %}
{%- do dbt_epi._check_table_arguments(
    'weighted_prevalence', relation,
    {'is_case': is_case, 'weight': weight, 'strata': strata or 1, 'cluster': cluster or 1},
    by, ['respondents', 'standard_error'] + dbt_epi._and_limits(['prevalence']), confidence
) -%}
with _epi_weighted_domains as (
    {{ dbt_epi._survey_domains(relation, is_case, weight, strata, cluster, by) }}
),

-- On the logit scale, the limits multiply and divide the odds by one factor.
_epi_weighted_factors as (
    select
        *,
        case when prevalence > 0 and prevalence < 1 and variance >= 0 then {{ dbt_epi._bounded_exp(
            dbt_epi._number(dbt_epi._z(confidence)) ~ ' * sqrt(variance) / (prevalence * (1 - prevalence))'
        ) }} end as factor
    from _epi_weighted_domains
)

select
    {{ dbt_epi._leading(dbt_epi._keys(by), by) }}
    respondents,
    prevalence,
    prevalence / (prevalence + (1 - prevalence) * factor) as prevalence_lower,
    prevalence / (prevalence + (1 - prevalence) / factor) as prevalence_upper,
    sqrt(variance) as standard_error
from _epi_weighted_factors
{% endmacro %}
