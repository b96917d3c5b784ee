{% if dbt_epi._enabled_by('number_tests') %}

{{ config(materialized=dbt_epi._issues_part()) }}

-- One row per `where` and column that it tests as a number, if some rows are left out because theirs is none.
-- It waits for the models that report mistakes in those keys.
-- depends_on: {{ ref('stg_epi__studies') }}
{%- for input in dbt_epi._mapped_inputs() %}
-- depends_on: {{ ref('stg_epi__' ~ input) }}
{%- endfor %}
-- noqa: disable=LT02
{{ dbt_epi._constant_rows(dict.fromkeys(['input', 'issue', 'detail', 'study', 'outcome'], 'text'), []) }}
{%- for warning in dbt_epi._number_warnings() %}
union all
{{ warning }}
{%- endfor %}

{% else %}{{ dbt_epi._no_rows() }}{% endif %}
