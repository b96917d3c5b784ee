{# A calendar day on a study's own time scale. `spells` is the table with entry_day, `studies` that with time_scale. #}
{% macro _study_day(day, spells, studies) -%}
    {{ day }} - case when {{ studies }}.time_scale = 'follow_up' then {{ spells }}.entry_day else 0 end
{%- endmacro %}
