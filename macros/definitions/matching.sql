{#
    A select of one row per pattern and code that it matches. `codes` has one row per `code`.
    A code is cut to each length that a stem has, so all three kinds of pattern join on equality.
#}
{% macro _pattern_matches(codes) %}
    {%- set patterns = ref('int_epi__code_patterns').render() %}
    {%- set plain = dbt_epi._by_code_point('cut.plain_code') %}
    select
        patterns.definition_id,
        patterns.definition,
        patterns.role,
        patterns.list_number,
        patterns.picks_cases,
        patterns.pattern,
        cut.code
    from (
        select
            codes.code,
            replace(codes.code, '.', '') as plain_code,
            lengths.stem_length,
            substr(replace(codes.code, '.', ''), 1, lengths.stem_length) as stem
        from {{ codes }} as codes
        cross join (select distinct length(stem) as stem_length from {{ patterns }} as stems) as lengths
        {{ dbt_epi._evaluate_once() }}
    ) as cut
    inner join {{ patterns }} as patterns on cut.stem = patterns.stem and cut.stem_length = length(patterns.stem)
    where
        case patterns.kind
            when 'code' then cut.plain_code = patterns.stem
            when 'range' then {{ plain }} >= patterns.low and substr({{ plain }}, 1, length(patterns.high)) <= patterns.high
            else true
        end
{% endmacro %}


{# A select of each definition and `code` of `codes` that it picks by `codes` and `except` alone, as a census study does. #}
{% macro _defined_codes(codes) %}
    select definition, code
    from ({{ dbt_epi._pattern_matches(codes) }}) as matches
    group by definition, code
    having count(case when picks_cases then 1 end) > 0 and count(case when role = 'except' then 1 end) = 0
{% endmacro %}
