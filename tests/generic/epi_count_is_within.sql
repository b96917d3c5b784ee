{% test epi_count_is_within(model, count, denominator) %}
select *
from {{ model }}
where {{ count }} < 0 or {{ count }} > {{ denominator }}
{% endtest %}
