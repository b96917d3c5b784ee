{# Every exact limit in the package is a quantile of F(a, b) = (Gamma(a) / a) / (Gamma(b) / b):
   a gamma quantile is a * F(a, infinity), and the odds of a beta quantile are a / b * F(a, b).

   `lower` and `upper` are pairs of expressions (a, b), where none stands for infinity. `relation` has `confidence`
   and `z`, and its rows are distinct on the columns `keep`. Returns `keep`, with `_f_lower`, the lower quantile of
   the first pair, and `_f_upper`, the upper quantile of the second (null if it is infinite).
   Null or impossible shapes give some number and no error, so the caller has to blank those rows. #}
{% macro _f_limits(relation, keep, lower, upper) %}
{%- set keep = keep | join(', ') -%}
{%- set constants = keep ~ ', _is_upper, _a, _b, _smaller, _sign, _share, _log_target' -%}
{%- set once = dbt_epi._evaluate_once() -%}
{%- set log_density = dbt_epi._f_log_density('_t') -%}
with _epi_f_sides as (
    select * from {{ relation }} cross join (select 0 as _is_upper union all select 1) as _epi_sides
),

-- The upper quantile of F(a, b) is 1 over the lower quantile of F(b, a), so only lower tails are solved.
_epi_f_shapes as (
    select
        {{ keep }},
        _is_upper,
        (1 - confidence) / 2 as _tail,
        z as _z,
        greatest(coalesce({{ dbt_epi._double(
            'case when _is_upper = 0 then ' ~ lower[0] ~ ' else ' ~ (upper[1] or '1e30') ~ ' end'
        ) }}, 0e0), 1e-6) as _a,
        greatest(coalesce({{ dbt_epi._double(
            'case when _is_upper = 0 then ' ~ (lower[1] or '1e30') ~ ' else ' ~ upper[0] ~ ' end'
        ) }}, 0e0), 1e0) as _b
    from _epi_f_sides
    {{ once }}
),

_epi_f_constants as (
    select
        *,
        least(_a, _b) as _smaller,
        case when _a <= _b then 1e0 else -1e0 end as _sign,
        least(_a, _b) / (_a + _b) as _share,
        1 / (9 * _a) as _spread_a,
        1 / (9 * _b) as _spread_b,
        -- The log of the wanted tail, in units of the density of t = ln F at its mode, t = 0.
        ln(_tail) - ln(_a * _b / (_a + _b) / (2 * {{ dbt_epi._pi() }})) / 2
        + {{ dbt_epi._stirling_error('_a') }}
        + {{ dbt_epi._stirling_error('_b') }}
        - {{ dbt_epi._stirling_error('(_a + _b)') }} as _log_target
    from _epi_f_shapes
    {{ once }}
),

-- Start from Paulson's cube-root approximation or, where that fails for a small shape, the tail's power law.
_epi_f_guess_0 as (
    select
        {{ constants }},
        greatest(
            case when 1 - _spread_a > 1.001 * _z * sqrt(_spread_a) then 3 * ln(
                (power(1 - _spread_a, 2) - _z * _z * _spread_a) / (
                    (1 - _spread_a) * (1 - _spread_b) + _z * sqrt(
                        (power(1 - _spread_a, 2) - _z * _z * _spread_a) * _spread_b
                        + power(1 - _spread_b, 2) * _spread_a
                    )
                )
            ) else -1e300 end,
            (_log_target + ln(_a)) / _a
            - (1 + _b / _a) * case when _a < _b then {{ dbt_epi._log1p('_a / _b') }} else ln(1 + _a / _b) end
        ) as _t
    from _epi_f_constants
    {{ once }}
),

{# A rough step, then a fine one. -#}
{% for step, order in [(1, 6), (2, 20)] -%}
-- The slope and curvature of the log density say how far the tail reaches.
_epi_f_density_{{ step }} as (
    select
        *,
        {{ log_density }} as _log_density,
        _a * _b * (1e0 - _f) / (_b + _a * _f) as _slope,
        (_b + _a * _f) / (1.25e0 * _a * _b * abs(1e0 - _f) + 5e0 * sqrt(_a * _b * (_a + _b) * _f)) as _reach
    from (select *, {{ dbt_epi._bounded_exp('_t') }} as _f from _epi_f_guess_{{ step - 1 }}) as _epi_f_guess
    {{ once }}
),

_epi_f_tail_{{ step }} as (
    select *, {{ dbt_epi._f_tail_over_density(order) }} as _mills from _epi_f_density_{{ step }}
    {{ once }}
),

-- A step of Halley's method on the log of the tail, which triples the number of correct digits.
_epi_f_guess_{{ step }} as (
    select
        {{ constants }},
        _t - _miss * _mills / (1e0 + _miss * (1e0 - _slope * _mills) / 2e0) as _t
    from (select *, ln(_mills) + _log_density - _log_target as _miss from _epi_f_tail_{{ step }}) as _epi_f_tail
    {{ once }}
){{ ',' if not loop.last }}

{% endfor -%}
select
    {{ keep }},
    max(case when _is_upper = 1 then null when _t > -460 then exp(_t) else 0 end) as _f_lower,
    max(case when _is_upper = 1 and _t > -460 then exp(-_t) end) as _f_upper
from _epi_f_guess_2
group by {{ keep }}
{% endmacro %}


{# The log density of ln F at t, less that at 0. Written from the smaller shape's side, where nothing cancels. #}
{% macro _f_log_density(t) -%}
    {%- set toward_larger = 'least(_sign * (' ~ t ~ '), 34e0)' -%}
    (_smaller * {{ toward_larger }} - (_a + _b) * {{
        dbt_epi._log1p('_share * (exp(greatest(' ~ toward_larger ~ ', -200e0)) - 1e0)')
    }})
{%- endmacro %}


{# The area under the density below _t, over the density at _t, by Gauss-Laguerre quadrature of that order. #}
{% macro _f_tail_over_density(order) -%}
    {#- Each root of the Laguerre polynomial, with its weight times e^root. -#}
    {%- set points = {
        6: [
            (0.222846604179, 0.573535507423), (1.18893210167, 1.36925259071),
            (2.99273632606, 2.26068459338), (5.7751435691, 3.35052458236),
            (9.83746741838, 4.88682680021), (15.9828739806, 7.8490159456),
        ],
        20: [
            (0.070539889692, 0.181080062419), (0.372126818002, 0.422556767879),
            (0.916582102483, 0.666909546702), (1.70730653103, 0.915352372783),
            (2.74919925531, 1.1695397072), (4.04892531385, 1.43135498593),
            (5.61517497086, 1.70298113799), (7.45901745367, 1.98701589079),
            (9.59439286958, 2.28663578125), (12.038802547, 2.60583472755),
            (14.8142934426, 2.94978373421), (17.9488955205, 3.32539578201),
            (21.4787882403, 3.74225547059), (25.4517027932, 4.21423671025),
            (29.9325546317, 4.76251846149), (35.0134342405, 5.42172604425),
            (40.8330570567, 6.25401235693), (47.6199940473, 7.38731438905),
            (55.8107957501, 9.15132873099), (66.5244165256, 12.8933886459),
        ],
    }[order] -%}
    {%- set height = dbt_epi._bounded_exp(dbt_epi._f_log_density('_t - POINT * _reach') ~ ' - _log_density') -%}
    _reach * {{ dbt_epi._weighted_sum(height, points) }}
{%- endmacro %}


{# ln Gamma(x) less Stirling's formula. The series needs a large argument, so a small one is first raised by 6. #}
{% macro _stirling_error(x) -%}
    case
        when {{ x }} >= 6 then {{ dbt_epi._stirling_series(x) }}
        else {{ dbt_epi._stirling_series('(' ~ x ~ ' + 6)') }}
            + ({{ x }} + 5.5) * ln({{ x }} + 6) - ({{ x }} + 0.5) * ln({{ x }}) - 6
            - ln(({{ x }} + 1) * ({{ x }} + 2) * ({{ x }} + 3) * ({{ x }} + 4) * ({{ x }} + 5))
    end
{%- endmacro %}


{% macro _stirling_series(x) -%}
    (1 - (1 - (2 - 1.5 / ({{ x }} * {{ x }})) / (7 * {{ x }} * {{ x }})) / (30 * {{ x }} * {{ x }})) / (12 * {{ x }})
{%- endmacro %}
