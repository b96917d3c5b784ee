{# The standard normal quantile of 0 < p < 1, as a float: Newton's method on the logarithm of the tail. #}
{% macro _normal_quantile(p) %}
    {%- set tail = [p, 1 - p] | min -%}
    {%- set root = namespace(x=4.91 * ((1 - tail) ** 0.14 - tail ** 0.14)) -%}
    {%- for _ in range(200) -%}
        {%- set density = 2.718281828459045 ** (-root.x * root.x / 2) * 0.3989422804014327 -%}
        {%- set mills_ratio = dbt_epi._mills_ratio(root.x, density) -%}
        {#- Jinja has no logarithm, but 4 (1 - y^-1/4) is ln(y) near 1 and never overshoots it. -#}
        {%- set step = mills_ratio * 4 * (1 - (tail / (mills_ratio * density)) ** 0.25) -%}
        {%- set root.x = root.x + step -%}
        {%- if step | abs < 1e-9 %}{% break %}{% endif -%}
    {%- endfor -%}
    {{- return(root.x if p >= 0.5 else -root.x) -}}
{% endmacro %}


{# The normal tail beyond x, over the density at x: a series near the centre, a continued fraction far from it. #}
{% macro _mills_ratio(x, density) %}
    {%- set nested = namespace(value=0.0) -%}
    {%- if x < 2.5 -%}
        {%- for k in range(61, 0, -2) %}{% set nested.value = (1 + x * x * nested.value) / k %}{% endfor -%}
        {{- return(0.5 / density - x * nested.value) -}}
    {%- endif -%}
    {%- for k in range(70, 0, -1) %}{% set nested.value = k / (x + nested.value) %}{% endfor -%}
    {{- return(1 / (x + nested.value)) -}}
{% endmacro %}


{# The number of standard errors on each side of a two-sided interval. #}
{% macro _z(confidence) %}
    {{- return(-dbt_epi._normal_quantile((1 - confidence) / 2)) -}}
{% endmacro %}
