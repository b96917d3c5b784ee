{# How a run of days at risk ends, as a number. If several ends fall on one day, the lowest counts. #}
{% macro _ending(name) %}
    {{- return({'event': 1, 'competing': 2, 'censored': 3}[name]) -}}
{% endmacro %}
