{# What the models rely on: every engine macro, and the plain SQL in which engines are known to differ. #}
{% macro _dialect_questions() %}
    {% set awkward = 'it\'s \\\'; ${a} -- "é" 100%' %}
    {% set values %}
        ({{ dbt_epi._constant_rows(
            {
                'two': 'integer', 'seven': 'integer', 'absent': 'integer', 'leap_day': 'integer', 'half': 'double',
                'holds': 'boolean', 'padded': 'text', 'awkward': 'text', 'no_text': 'text',
            },
            [{
                'two': 2, 'seven': 7, 'leap_day': 18321, 'half': 0.5,
                'holds': true, 'padded': ' \ta b\u00a0\r\n', 'awkward': awkward,
            }]
        ) }}) as given
    {% endset %}
    {% set letter = dbt_epi._substr('padded', 3, 1) %}
    {% set named = '(select 3 as plain_name, 4 as ' ~ dbt_epi._quote('order by') ~ ') as named' %}
    {% set columns = dbt_epi._columns_of(
        '(select ' ~ dbt_epi._date(0) ~ ' as a, ' ~ dbt_epi._double(1) ~ ' as b, ' ~ dbt_epi._text("'x'") ~ ' as c)'
    ) %}
    {% set series %}
        (
            select cast(each_one as integer) as item
            from (select -2 as low, 10500 as high) as bounds
            {{ dbt_epi._join_integers('each_one', 'bounds.low', 'bounds.high') }}
        ) as series
    {% endset %}
    {% set letters %}
        (select letter from {{ dbt_epi._values([["'b'"], ["'a'"]], 'listed', ['letter']) }} {{ dbt_epi._union() }} select 'b') as letters
    {% endset %}
    {% set windows %}
        (
            select
                item,
                max(gap) over (order by item rows between unbounded preceding and 1 preceding) as highest_before,
                sum(gap) over (order by item rows unbounded preceding) as running_sum,
                lag(gap) over (order by item) as previous
            from ({{ dbt_epi._constant_rows(
                {'item': 'integer', 'gap': 'integer'}, [{'item': 1, 'gap': 5}, {'item': 2}, {'item': 3, 'gap': 9}]
            ) }}) as items
            {{ dbt_epi._evaluate_once() }}
        ) as windowed
        where item = 3
    {% endset %}

    {{ return([
        {'name': 'numbers', 'from': values, 'questions': [
            ('least of 7, null and 2', dbt_epi._least('seven', 'absent', 'two'), 2),
            ('greatest of null, 2 and 7', dbt_epi._greatest('absent', 'two', 'seven'), 7),
            ('least of two nulls', dbt_epi._least('absent', 'absent'), none),
            ('2 / 7 in doubles', dbt_epi._ratio('two', 'seven'), 2 / 7),
            ('division by 0', dbt_epi._ratio('two', 'seven - 7'), none),
            ('digits of a double', '(half + ' ~ dbt_epi._number(2 ** -40) ~ ') - half', 2 ** -40),
            ('-7 % 2', dbt_epi._mod('(0 - seven)', 'two'), -1),
            ('floor of -0.5', 'floor(0 - half)', -1),
            ('ln(1 + 1e-12)', dbt_epi._log1p(dbt_epi._number(1e-12)), 1e-12),
            ('1 - exp(-0.5)', dbt_epi._risk_from_hazard('half'), 0.3934693403),
            ('3 * 0.5 * 2 + 5 * 0.5 * 4', dbt_epi._weighted_sum('half * POINT', [(2, 3), (4, 5)]), 13),
            ('pi', dbt_epi._pi(), 3.1415926536),
            ('the common logarithm of 0.5', dbt_epi._log10('half'), -0.3010299957),
            ('1 - exp(-1e-12)', dbt_epi._risk_from_hazard(dbt_epi._number(1e-12)), 1e-12),
            ('true as a number', 'cast(holds as integer)', 1),
            ('0.5 as text', dbt_epi._number_text('half'), '0.5'),
            ('a number beside a literal', 'case when ' ~ dbt_epi._equals_literal('half', '0.5') ~ ' then 1 end', 1),
        ]},
        {'name': 'text', 'from': values ~ ' cross join ' ~ named, 'questions': [
            ('a literal with quotes and a backslash', 'awkward', awkward),
            ('trimming', dbt_epi._trim('padded'), 'a b'),
            ('text joined to null', "'a' || no_text", none),
            ('letter case', 'case when ' ~ letter ~ " = 'A' then 'ignored' else 'matters' end", 'matters'),
            ('order by code point', 'case when ' ~ dbt_epi._by_code_point(letter) ~ " > 'B' then 1 end", 1),
            ('the place of a letter', dbt_epi._position("'b'", 'padded'), 5),
            ('the end of a text', dbt_epi._substr("'abc'", 2), 'bc'),
            ('a pattern', 'case when ' ~ dbt_epi._matches(dbt_epi._text('seven'), '^[0-9]{1,2}$') ~ ' then 1 end', 1),
            ('true as text', "'is ' || " ~ dbt_epi._boolean_as_text('holds'), 'is true'),
            ('a padded number', "'W' || lpad(" ~ dbt_epi._text('seven') ~ ", 2, '0')", 'W07'),
            ('a name in quotes', dbt_epi._name('plain_name') ~ ' + ' ~ dbt_epi._quote('order by'), 7),
            (
                'the types of columns',
                dbt_epi._literal(columns.values() | map(attribute='kind') | join(' ')), 'date number text',
            ),
        ]},
        {'name': 'dates', 'from': values, 'questions': [
            ('the day number of 1969-12-31', dbt_epi._day_number("date '1969-12-31'"), -1),
            ('day 18321', dbt_epi._iso_date('leap_day'), '2020-02-29'),
            ('the last date', dbt_epi._iso_date(dbt_epi._forever()), '9999-12-31'),
            ('a year after 2020-02-29', dbt_epi._iso_date(dbt_epi._add_months('leap_day', 12)), '2021-02-28'),
            ('a month after 2020-02-29', dbt_epi._iso_date(dbt_epi._add_months('leap_day', 1)), '2020-03-29'),
            ('the year of 2020-02-29', dbt_epi._date_part('year', 'leap_day'), 2020),
            ('the month of 2020-02-29', dbt_epi._date_part('month', 'leap_day'), 2),
            ('the day of 2020-02-29', dbt_epi._date_part('day', 'leap_day'), 29),
            ('a timestamp in text', dbt_epi._day_number(dbt_epi._parse_date("'2020-02-29T23:00:00Z'")), 18321),
            ('2021-02-29 in text', dbt_epi._day_number(dbt_epi._parse_date("'2021-02-29'")), none),
            ('words as a date', dbt_epi._day_number(dbt_epi._parse_date('awkward')), none),
        ]},
        {'name': 'series', 'from': series, 'questions': [
            ('the count of -2 to 10500', 'count(*)', 10503),
            ('the sum of -2 to 10500', dbt_epi._total('item'), 55130247),
        ]},
        {'name': 'lists', 'from': letters, 'questions': [
            ('a union with a repeated row', 'count(*)', 2),
            ('texts joined in order', dbt_epi._joined('letter', ', '), 'a, b'),
        ]},
        {'name': 'ids', 'from': '(select ' ~ dbt_epi._numbering('item') ~ ' as id from ' ~ series ~ ') as numbered', 'questions': [
            ('different ids for 10503 rows', 'count(distinct id)', 10503),
        ]},
        {'name': 'windows', 'from': windows, 'questions': [
            ('the highest before a row', 'highest_before', 5),
            ('a running sum past a null', 'running_sum', 14),
            ('a null in the previous row', 'previous', none),
        ]},
    ]) }}
{% endmacro %}


{# The answers are SciPy's, or worked by hand. #}
{% macro _statistics_questions() %}
    {% set counts = '(select 3 as ill, 87 as people) as counts' %}
    {% set people = '(' ~ dbt_epi._constant_rows({'years': 'double', 'status': 'integer'}, [
        {'years': 1, 'status': 2}, {'years': 2, 'status': 1}, {'years': 3, 'status': 0}, {'years': 3, 'status': 1},
    ]) ~ ') as people' %}
    {{ return([
        {'name': 'rate', 'from': '(' ~ dbt_epi.rate(counts, 'ill', 'people') ~ ') as result', 'questions': [
            ('the lower Poisson limit of 3 in 87', 'rate_lower', 0.007111173826),
            ('the upper Poisson limit of 3 in 87', 'rate_upper', 0.1007732537),
        ]},
        {'name': 'proportion', 'from': '(' ~ dbt_epi.proportion(counts, 'ill', 'people') ~ ') as result', 'questions': [
            ('the lower Wilson limit of 3 in 87', 'proportion_lower', 0.01179582053),
            ('the upper Wilson limit of 3 in 87', 'proportion_upper', 0.09654082387),
        ]},
        {
            'name': 'cumulative_incidence',
            'from': '(' ~ dbt_epi.cumulative_incidence(people, 'years', 'status') ~ ') as result where result.time = 3',
            'questions': [
                ('a Kaplan-Meier risk', 'km_risk', 2 / 3),
                ('an Aalen-Johansen risk', 'cumulative_incidence', 0.5),
                ('a Nelson-Aalen hazard', 'cumulative_hazard', 1 / 3 + 1 / 2),
            ],
        },
        {
            'name': 'incidence_times',
            'from': '(' ~ dbt_epi.incidence_times(people, 'years', 'status = 1') ~ ') as result',
            'questions': [('the median of 2 and 3', 'median_time', 2.5)],
        },
    ]) }}
{% endmacro %}
