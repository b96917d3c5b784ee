{#
    Studies that teams keep in files of their own. dbt reads no file of a project but its code, so each file is a macro
    that prints YAML, and epi_study_macros names them.
#}

{#
    The Jinja that calls each macro, which gives nothing if there is no such macro. dbt notes that a model depends on a
    macro only if the model itself calls it, so a model that must follow a team's edits renders these.
#}
{% macro _study_macro_calls() %}
    {% set calls = {} %}
    {% set given = dbt_epi._variable('epi_study_macros') if dbt_epi._has('epi_study_macros') else none %}
    {% set given = dbt_epi._unprinted(given) if given is string else given %}
    {% for name in (given if given is sequence and given is not string else [given]) if name is string and modules.re.fullmatch('(?a)[A-Za-z_]\\w*', name) %}
        {% do calls.update({name: '{% if ' ~ name ~ ' is defined %}#\n{{ ' ~ name ~ '() }}{% endif %}'}) %}
    {% endfor %}
    {{ return(calls) }}
{% endmacro %}


{# `studies`, which are those of epi_studies, and then the macros'. Their mistakes are added to `problems`. #}
{% macro _with_macros_studies(studies, problems) %}
    {% if not dbt_epi._has('epi_study_macros') %}{{ return(studies) }}{% endif %}
    {% set calls, found, homes = dbt_epi._study_macro_calls(), dict(studies), dict.fromkeys(studies, 'epi_studies') %}
    {% for name in dbt_epi._setting('epi_study_macros') | unique(case_sensitive=true) %}
        {% set text = render(calls[name]) if name in calls else '' %}
        {% if not text %}{% do dbt_epi._reject(name, 'a macro of your project', 'epi_study_macros: a name', problems) %}{% endif %}
        {% for study, keys in dbt_epi._rendered(dbt_epi._studies_in(text, name, problems), skip='from').items() %}
            {% if study in homes %}
                {% do problems.append("study '" ~ study ~ "' is in both " ~ homes[study] ~ ' and ' ~ name ~ '. Rename one of them.') %}
            {% else %}
                {% do homes.update({study: name}) %}
                {% do found.update({study: keys}) %}
                {% do dbt_epi._check_keys_are_listed(study, keys, problems) %}
            {% endif %}
        {% endfor %}
    {% endfor %}
    {{ return(found) }}
{% endmacro %}


{# Every study as it is written, for the tables that they name. Nothing here raises. #}
{% macro _written_studies() %}
    {% set given = dbt_epi._variable('epi_studies') %}
    {% set studies = given.values() | list if given is mapping else [] %}
    {% for name, call in dbt_epi._study_macro_calls().items() %}{% do studies.extend(dbt_epi._studies_in(render(call), name, []).values()) %}{% endfor %}
    {{ return(studies) }}
{% endmacro %}


{# If the text is not YAML, each study is read alone, so that the mistake is one study's and the history keeps it. #}
{% macro _studies_in(text, name, problems) %}
    {% set whole = fromyaml(text, false) %}
    {% if whole is none %}{{ return({}) }}{% endif %}
    {% set indent = modules.re.findall('(?m)^( *)[^\\s#]', text) | first %}
    {% set studies, unread = {}, [] %}
    {% for part in modules.re.split('(?m)^(?=' ~ indent ~ '[^\\s#])', text)[1:] %}
        {% set read, heading = fromyaml(part, false), fromyaml(part.split('\n')[0].split(':')[0] ~ ':', false) %}
        {% set named = read if read is mapping else heading if heading is mapping else {} %}
        {#- YAML would keep the last of two with one name, and say nothing. -#}
        {% for study in named if study in studies and (whole is not mapping or study in whole) %}
            {% do problems.append("study '" ~ study ~ "' is in the macro " ~ name ~ ' twice. Rename one of them.') %}
        {% endfor %}
        {% do studies.update(named) %}
        {% do unread.extend([] if read is mapping else named) %}
    {% endfor %}
    {% if whole is mapping %}{{ return(whole) }}{% endif %}
    {% for study in unread %}
        {% do problems.append("study '" ~ study ~ "' in the macro " ~ name ~ ' is not YAML. Check its indents, colons, quotes and brackets.') %}
    {% else %}
        {% do problems.append('the macro ' ~ name ~ ' must print YAML that maps names to studies, as epi_studies does.') %}
    {% endfor %}
    {{ return(studies) }}
{% endmacro %}


{#
    Whether a macro's study may use the feature. When a macro changes, dbt does not parse again the models that are switched
    off, so which are on must follow from the variables alone.
#}
{% macro _macros_may_set(feature) %}
    {% if not dbt_epi._study_macro_calls() %}{{ return(false) }}{% endif %}
    {% set listed = dbt_epi._variable('epi_study_macro_keys') | string %}
    {% set key = 'trend' if feature == 'joinpoints' else feature %}
    {{ return(listed in ['None', ''] or '{' in listed or key in modules.re.findall('\\w+', listed) or key not in dbt_epi._described('study')) }}
{% endmacro %}


{% macro _check_keys_are_listed(study, keys, problems) %}
    {% for key in (keys if keys is mapping else []) if key in dbt_epi._described('study') and not dbt_epi._macros_may_set(key) %}
        {% do problems.append("study '" ~ study ~ "' sets " ~ key ~ ', which is not in epi_study_macro_keys. Add it there.') %}
    {% endfor %}
{% endmacro %}
