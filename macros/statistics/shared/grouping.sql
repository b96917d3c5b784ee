{# A public macro renames the user's columns to _by_1, _by_2, ... as it reads them, and back as it returns them,
   so that they can have any name at all. #}

{% macro _keys(columns, prefix='_by_') %}
    {%- set keys = [] -%}
    {%- for _ in columns %}{% do keys.append(prefix ~ loop.index) %}{% endfor -%}
    {{- return(keys) -}}
{% endmacro %}


{# The start of a select list: each of `columns`, under its new name if `names` is given, and a comma. #}
{% macro _leading(columns, names=none) -%}
    {%- for column in columns %}{{ column }}{{ ' as ' ~ names[loop.index0] if names }}, {% endfor -%}
{%- endmacro %}


{% macro _group_by(columns) -%}
    {{ 'group by ' ~ columns | join(', ') if columns }}
{%- endmacro %}


{% macro _partition_by(columns) -%}
    {{ 'partition by ' ~ columns | join(', ') if columns }}
{%- endmacro %}


{# Each estimate's name, followed by those of its limits. #}
{% macro _and_limits(estimates) %}
    {%- set names = [] -%}
    {%- for name in estimates %}{% do names.extend([name, name ~ '_lower', name ~ '_upper']) %}{% endfor -%}
    {{- return(names) -}}
{% endmacro %}


{# The columns `confidence` and `z`, which the private parts read. #}
{% macro _confidence_columns(confidence) -%}
    {{ dbt_epi._number(confidence) }} as confidence, {{ dbt_epi._number(dbt_epi._z(confidence)) }} as z
{%- endmacro %}
