{# Conversions between measures. Each returns one expression, a double that is null where the formula has no value. #}

{% macro odds(proportion) -%}
    {%- do dbt_epi._check_expressions('odds', {'proportion': proportion}) -%}
    {%- set p = dbt_epi._double(proportion) -%}
    case when {{ p }} between 0 and 1 then {{ p }} / nullif(1 - {{ p }}, 0) end
{%- endmacro %}


{% macro proportion_from_odds(odds) -%}
    {%- do dbt_epi._check_expressions('proportion_from_odds', {'odds': odds}) -%}
    {%- set odds = dbt_epi._double(odds) -%}
    case when {{ odds }} >= 0 then {{ odds }} / nullif(1 + {{ odds }}, 0) end
{%- endmacro %}


{% macro risk_from_rate(rate, duration, approximate=false) -%}
    {%- do dbt_epi._check_expressions('risk_from_rate', {'rate': rate, 'duration': duration}) -%}
    {%- do dbt_epi._check_choice('risk_from_rate', 'approximate', approximate, [true, false]) -%}
    {%- set product = '(' ~ dbt_epi._double(rate) ~ ' * (' ~ duration ~ '))' -%}
    case when {{ product }} >= 0 then {{ product if approximate else dbt_epi._risk_from_hazard(product) }} end
{%- endmacro %}


{% macro rate_from_risk(risk, duration, approximate=false) -%}
    {%- do dbt_epi._check_expressions('rate_from_risk', {'risk': risk, 'duration': duration}) -%}
    {%- do dbt_epi._check_choice('rate_from_risk', 'approximate', approximate, [true, false]) -%}
    {{ dbt_epi._ratio(risk if approximate else dbt_epi._hazard_from_risk(dbt_epi._double(risk), 1), duration) }}
{%- endmacro %}


{% macro prevalence_from_incidence(rate, duration, approximate=false) -%}
    {%- do dbt_epi._check_expressions('prevalence_from_incidence', {'rate': rate, 'duration': duration}) -%}
    {%- do dbt_epi._check_choice('prevalence_from_incidence', 'approximate', approximate, [true, false]) -%}
    {%- set product = dbt_epi.risk_from_rate(rate, duration, approximate=true) -%}
    {{ product if approximate else dbt_epi.proportion_from_odds(product) }}
{%- endmacro %}


{% macro duration_from_prevalence(prevalence, rate, approximate=false) -%}
    {%- do dbt_epi._check_expressions('duration_from_prevalence', {'prevalence': prevalence, 'rate': rate}) -%}
    {%- do dbt_epi._check_choice('duration_from_prevalence', 'approximate', approximate, [true, false]) -%}
    {{ dbt_epi._ratio(prevalence if approximate else dbt_epi.odds(prevalence), rate) }}
{%- endmacro %}


{% macro convert_rate(rate, from_per, from_unit, to_per, to_unit) -%}
    {%- set units = ['day', 'week', 'month', 'quarter', 'year'] -%}
    {%- do dbt_epi._check_expressions('convert_rate', {'rate': rate, 'from_per': from_per, 'to_per': to_per}) -%}
    {%- do dbt_epi._check_choice('convert_rate', 'from_unit', from_unit, units) -%}
    {%- do dbt_epi._check_choice('convert_rate', 'to_unit', to_unit, units) -%}
    {%- set from_days, to_days = dbt_epi._days_in(from_unit), dbt_epi._days_in(to_unit) -%}
    ({{ dbt_epi._ratio(rate, from_per) }} * ({{ to_per }}) * {{ to_days }} / {{ from_days }})
{%- endmacro %}


{% macro _days_in(unit) %}
    {{- return({'day': 1, 'week': 7, 'month': 30.4375, 'quarter': 91.3125, 'year': 365.25}[unit]) -}}
{% endmacro %}


{% macro expected_cases(prevalence, population) -%}
    {%- do dbt_epi._check_expressions('expected_cases', {'prevalence': prevalence, 'population': population}) -%}
    ({{ dbt_epi._double(prevalence) }} * ({{ population }}))
{%- endmacro %}


{% macro average_population_rate(events, start_population, end_population, duration) -%}
    {%- do dbt_epi._check_expressions('average_population_rate', {
        'events': events, 'start_population': start_population, 'end_population': end_population, 'duration': duration
    }) -%}
    {{ dbt_epi._ratio(
        events, '(' ~ dbt_epi._double(start_population) ~ ' + (' ~ end_population ~ ')) / 2 * (' ~ duration ~ ')'
    ) }}
{%- endmacro %}


{# Rogan-Gladen. A test that is no better than chance says nothing about prevalence. #}
{% macro true_prevalence(apparent, sensitivity, specificity) -%}
    {%- do dbt_epi._check_expressions(
        'true_prevalence', {'apparent': apparent, 'sensitivity': sensitivity, 'specificity': specificity}
    ) -%}
    {%- set excess = '(' ~ dbt_epi._double(apparent) ~ ' + (' ~ specificity ~ ') - 1)' -%}
    {%- set youden = '(' ~ dbt_epi._double(sensitivity) ~ ' + (' ~ specificity ~ ') - 1)' -%}
    case
        when {{ youden }} > 0 and {{ excess }} is not null
            then least(greatest({{ excess }} / nullif({{ youden }}, 0), 0), 1)
    end
{%- endmacro %}
