{#
    Checking configured values against the rules of _key_rules(). Each macro returns the value in its normal form, and adds
    what is wrong to the list `problems`, so that one run reports every mistake. `place` says where the value stands.
#}

{% macro _stop_on_problems(problems) %}
    {% if problems and execute %}
        {% do exceptions.raise_compiler_error(
            'dbt_epi: the configuration has ' ~ ('a mistake' if problems | length == 1 else 'mistakes') ~ ':\n- '
            ~ problems | join('\n- ')
        ) %}
    {% endif %}
{% endmacro %}


{# " Did you mean 'x'?" for the candidate that shares most letter pairs with `word`, or '' if none comes close. #}
{% macro _suggestion(word, candidates, at_least=0.25) %}
    {% set pairs = modules.re.findall('(?=(..))', ' ' ~ word | lower ~ ' ') %}
    {% set best = namespace(text='', score=at_least) %}
    {% for candidate in candidates %}
        {% set own_pairs = modules.re.findall('(?=(..))', ' ' ~ candidate | lower ~ ' ') %}
        {% set score = 2 * (pairs | select('in', own_pairs) | list | length) / ((pairs + own_pairs) | length) %}
        {% if score > best.score %}
            {% set best.score = score %}
            {% set best.text = " Did you mean '" ~ candidate ~ "'?" %}
        {% endif %}
    {% endfor %}
    {{ return(best.text) }}
{% endmacro %}


{% macro _reject(value, allowed, place, problems, hint='') %}
    {% set shown = "'" ~ value ~ "'" if value is string else 'empty' if value is none else value %}
    {% do problems.append(place ~ ' is ' ~ shown ~ ', but must be ' ~ allowed ~ '.' ~ hint) %}
    {{ return(none) }}
{% endmacro %}


{# A mapping with fixed keys. A key that is left out takes its value in `inherited`; a null one takes its default. #}
{% macro _checked_keys(given, rules, place, problems, inherited={}) %}
    {% if given is not none and given is not mapping %}
        {% do dbt_epi._reject(given, 'a mapping with the keys ' ~ rules | join(', '), place, problems) %}
    {% endif %}
    {% set given = given if given is mapping else {} %}
    {% for key in given if key not in rules %}
        {% do problems.append(
            place ~ " has the unknown key '" ~ key ~ "' (set to " ~ given[key] ~ ').' ~ dbt_epi._suggestion(key, rules)
            ~ ' Allowed: ' ~ rules | join(', ') ~ '.'
        ) %}
    {% endfor %}

    {% set result = {} %}
    {% for key, rule in rules.items() %}
        {% set value = none %}
        {% if given.get(key) is not none or rule.get('required') %}
            {% set value = dbt_epi._checked(given.get(key), rule, (place ~ ', ' if place) ~ key, problems) %}
        {% elif key not in given %}
            {% set value = inherited.get(key) %}
        {% endif %}
        {% do result.update({key: rule.get('default') if value is none else value}) %}
    {% endfor %}
    {{ return(result) }}
{% endmacro %}


{# One value. Numbers and booleans may come as text, since that is all that Jinja in a variable can give. #}
{% macro _checked(value, rule, place, problems) %}
    {% set text = (value | lower if value is boolean else value) | string | trim %}

    {% if rule.type == 'label' %}
        {{ return(text if text and (value is string or value is integer or value is boolean) else dbt_epi._reject(
            value, 'text, a whole number or a boolean (put anything else in quotes)', place, problems
        )) }}

    {% elif rule.type == 'choice' %}
        {{ return(text if text in rule.of else dbt_epi._reject(
            value, 'one of ' ~ rule.of | join(', '), place, problems, dbt_epi._suggestion(text, rule.of)
        )) }}

    {% elif rule.type == 'boolean' %}
        {{ return(text | lower == 'true' if text | lower in ['true', 'false'] else dbt_epi._reject(
            value, 'true or false', place, problems
        )) }}

    {% elif rule.type in ['integer', 'number'] %}
        {% set number = text | float(none) %}
        {% if number is not none and rule.min <= number <= rule.max %}
            {% if number == number | int %}{{ return(number | int) }}{% endif %}
            {% if rule.type == 'number' %}{{ return(number) }}{% endif %}
        {% endif %}
        {% set kind = 'a whole number' if rule.type == 'integer' else 'a number' %}
        {{ return(dbt_epi._reject(value, kind ~ ' from ' ~ rule.min ~ ' to ' ~ rule.max, place, problems)) }}

    {% elif rule.type == 'date' %}
        {{ return(text[:10] if dbt_epi._day_of(text) is not none else dbt_epi._reject(
            value, 'a date, written YYYY-MM-DD', place, problems
        )) }}

    {% elif rule.type == 'list' %}
        {% if value is mapping or (value == [] and rule.get('needs_items')) %}
            {{ return(dbt_epi._reject(value, 'a list of one or more values', place, problems)) }}
        {% endif %}
        {% set items = [] %}
        {% for item in (value if value is sequence and value is not string else [value]) %}
            {% set checked = dbt_epi._checked(item, rule.of, place, problems) %}
            {% if checked is not none and checked not in items %}{% do items.append(checked) %}{% endif %}
        {% endfor %}
        {{ return(items or none) }}

    {% elif rule.type == 'mapping' %}
        {% if value is not mapping %}
            {{ return(dbt_epi._reject(value, 'a mapping of names to values', place, problems)) }}
        {% endif %}
        {% set items = {} %}
        {% for name, item in value.items() %}
            {% set key = dbt_epi._checked(name, {'type': 'label'}, 'a name in ' ~ place, problems) %}
            {% set checked = dbt_epi._checked(item, rule.of, place ~ ', ' ~ name, problems) %}
            {% if key in items %}{% do problems.append(place ~ " names '" ~ key ~ "' twice.") %}{% endif %}
            {% if key is not none and (checked is not none or item is none) %}{% do items.update({key: checked}) %}{% endif %}
        {% endfor %}
        {{ return(items) }}
    {% endif %}

    {#- A nested value is checked by the macro that reads it. -#}
    {{ return(value) }}
{% endmacro %}


{# The day number of an ISO date, or none if it is not one. #}
{% macro _day_of(text) %}
    {% set parts = modules.re.fullmatch('((?!0000)[0-9]{4})-(0[1-9]|1[0-2])-([0-9]{2})([ T][0-9:.+Z-]+)?', text | string) %}
    {% if not parts %}{{ return(none) }}{% endif %}
    {% set year, month, day = parts.groups()[:3] | map('int') %}
    {% set is_leap = year % 4 == 0 and (year % 100 != 0 or year % 400 == 0) %}
    {% set month_length = 28 + is_leap if month == 2 else 30 if month in [4, 6, 9, 11] else 31 %}
    {% if not 1 <= day <= month_length %}{{ return(none) }}{% endif %}
    {{ return((modules.datetime.date(year, month, day) - modules.datetime.date(1970, 1, 1)).days) }}
{% endmacro %}
