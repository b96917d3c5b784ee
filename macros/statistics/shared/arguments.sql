{# Checks of the public macros' arguments. Each message names the macro, the argument, the value and what is allowed. #}

{% macro _refuse_argument(macro_name, argument, value, allowed) %}
    {%- set given = 'is missing' if value is undefined else 'is ' ~ ([value] | string)[1:-1] -%}
    {%- do exceptions.raise_compiler_error(
        'dbt_epi.' ~ macro_name ~ ': `' ~ argument ~ '` ' ~ given ~ ', but must be ' ~ allowed ~ '.'
    ) -%}
{% endmacro %}


{% macro _is_finite_number(value) %}
    {{- return(value is number and value is not boolean and value - value == 0) -}}
{% endmacro %}


{# `expressions` maps each argument's name to its value. #}
{% macro _check_expressions(macro_name, expressions) %}
    {%- for argument, value in expressions.items() -%}
        {%- if not ((value is string and value.strip()) or dbt_epi._is_finite_number(value)) -%}
            {%- do dbt_epi._refuse_argument(
                macro_name, argument, value, 'a column or SQL expression in quotes, or a number'
            ) -%}
        {%- endif -%}
    {%- endfor -%}
{% endmacro %}


{# The checks that every macro on a table needs. `returns` lists its own columns, which `by` must not repeat. #}
{% macro _check_table_arguments(macro_name, relation, expressions, by, returns, confidence=0.95) %}
    {%- if relation is undefined or not (relation.strip() if relation is string else relation.render is defined) -%}
        {%- do dbt_epi._refuse_argument(macro_name, 'relation', relation, "a ref(), a source() or a CTE's name") -%}
    {%- endif -%}
    {%- do dbt_epi._check_expressions(macro_name, expressions) -%}
    {%- do dbt_epi._check_columns(macro_name, 'by', by, taken=returns) -%}
    {%- if not (dbt_epi._is_finite_number(confidence) and 0 < confidence < 1) -%}
        {%- do dbt_epi._refuse_argument(macro_name, 'confidence', confidence, 'a number between 0 and 1, like 0.95') -%}
    {%- endif -%}
{% endmacro %}


{% macro _check_columns(macro_name, argument, columns, taken) %}
    {%- if columns is undefined or columns is string or columns is mapping or columns is not sequence -%}
        {%- do dbt_epi._refuse_argument(macro_name, argument, columns, "a list of column names, such as ['sex']") -%}
    {%- endif -%}
    {%- for column in columns -%}
        {%- do dbt_epi._check_column(macro_name, argument, column, taken + columns[:loop.index0] | list) -%}
    {%- endfor -%}
{% endmacro %}


{% macro _check_column(macro_name, argument, column, taken) %}
    {%- if column is not string or not modules.re.fullmatch('(?!\\d)[\\w$]+|"([^"]|"")+"|`([^`]|``)+`', column) -%}
        {%- do dbt_epi._refuse_argument(
            macro_name, argument, column, "a column's name, bare or quoted; work out an expression in a CTE first"
        ) -%}
    {%- endif -%}
    {%- for name in taken if name.strip('"`') | lower == column.strip('"`') | lower -%}
        {%- do dbt_epi._refuse_argument(
            macro_name, argument, column, 'a name that the result and the other arguments do not use already'
        ) -%}
    {%- endfor -%}
{% endmacro %}


{% macro _check_comparison(macro_name, group, reference, adjust_for, by, returns) %}
    {%- do dbt_epi._check_column(macro_name, 'group', group, taken=by | list + returns) -%}
    {%- do dbt_epi._check_columns(macro_name, 'adjust_for', adjust_for, taken=[group]) -%}
    {%- if not (reference is string or reference is boolean or dbt_epi._is_finite_number(reference)) -%}
        {%- do dbt_epi._refuse_argument(
            macro_name, 'reference', reference, 'the level of `group` to compare with: text, a number or a boolean'
        ) -%}
    {%- endif -%}
{% endmacro %}


{% macro _check_per(macro_name, per) %}
    {%- if not (dbt_epi._is_finite_number(per) and per > 0) -%}
        {%- do dbt_epi._refuse_argument(macro_name, 'per', per, 'a positive number, such as 100000') -%}
    {%- endif -%}
{% endmacro %}


{% macro _check_choice(macro_name, argument, value, choices) %}
    {%- if value is undefined or value not in choices -%}
        {%- do dbt_epi._refuse_argument(macro_name, argument, value, 'one of ' ~ choices | join(', ') | lower) -%}
    {%- endif -%}
{% endmacro %}


{% macro _check_breaks(macro_name, breaks) %}
    {%- set allowed = 'a list of two or more rising numbers, such as [0, 5, 10]' -%}
    {%- if breaks is undefined or breaks is mapping or breaks is not sequence or breaks | length < 2 -%}
        {%- do dbt_epi._refuse_argument(macro_name, 'breaks', breaks, allowed) -%}
    {%- endif -%}
    {%- for edge in breaks -%}
        {%- if not dbt_epi._is_finite_number(edge) or (not loop.first and edge <= loop.previtem) -%}
            {%- do dbt_epi._refuse_argument(macro_name, 'breaks', breaks, allowed) -%}
        {%- endif -%}
    {%- endfor -%}
{% endmacro %}
