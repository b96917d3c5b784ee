{#
    The columns of anything that can follow `from`, as {lower-case name: {sql, kind}}. The kind is one of date,
    timestamp, integer, number and text, which covers every other type.
#}
{% macro _columns_of(relation) %}
    {% set kinds = {
        'date': 'date$',
        'timestamp': 'timestamp|datetime',
        'integer': '(tiny|small|big|long)?int(eger)?$',
        'number': 'double|float|real|decimal|numeric',
    } %}
    {% set columns = {} %}
    {% for column in adapter.get_column_schema_from_query('select * from ' ~ relation ~ ' as given where 1 = 0') %}
        {% set found = {'sql': dbt_epi._quote(column.name), 'kind': 'text'} %}
        {% for kind, pattern in kinds.items() if modules.re.match(pattern, column.dtype | lower) %}
            {% do found.update(kind=kind) %}
        {% endfor %}
        {% do columns.update({column.name | lower: found}) %}
    {% endfor %}
    {{ return(columns) }}
{% endmacro %}
