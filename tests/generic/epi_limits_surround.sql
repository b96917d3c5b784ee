{% test epi_limits_surround(model, estimates) %}
select *
from {{ model }}
where
    {%- for estimate in estimates %}
    {{ 'or ' if not loop.first }}{{ estimate }}_lower > {{ estimate }} or {{ estimate }}_upper < {{ estimate }}
    {%- endfor %}
{% endtest %}
