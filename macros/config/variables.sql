{# Reading the project's `epi_` variables. Nothing here may raise while dbt parses: that would stop every command. #}

{% macro _input_variables() %}
    {{ return(['epi_subjects', 'epi_observation_periods', 'epi_episodes', 'epi_exposures', 'epi_omop']) }}
{% endmacro %}


{% macro _has_inputs() %}
    {#- has_var does not render the value, so a ref() in it does not become a parent of every model. -#}
    {% for name in dbt_epi._input_variables() %}
        {% if var.has_var(name) %}{{ return(true) }}{% endif %}
    {% endfor %}
    {{ return(false) }}
{% endmacro %}


{% macro _is_enabled() %}
    {{ return(project_name == 'dbt_epi' or dbt_epi._has_inputs()) }}
{% endmacro %}


{# A variable as it was written. dbt renders the Jinja of a plain string itself, but not that of nested ones. #}
{% macro _variable(name) %}
    {% if project_name == 'dbt_epi' and not dbt_epi._has_inputs() %}
        {{ return(var(name, dbt_epi._demo_variables().get(name))) }}
    {% endif %}
    {{ return(var(name, none)) }}
{% endmacro %}


{# Renders the Jinja in every key and value of a list or mapping, but for the values of the key `skip`. #}
{% macro _rendered(value, skip=none, is_nested=false) %}
    {% if value is string %}
        {% if not is_nested %}{{ return(dbt_epi._unprinted(value)) }}{% endif %}
        {{ return(dbt_epi._unprinted(render(value)) if '{' in value else value) }}
    {% elif value is mapping %}
        {% set result = {} %}
        {% for key, item in value.items() %}
            {% set rendered_key = render(key) if key is string and '{' in key else key %}
            {% set is_done = key == skip or '{' not in (item | string) or item == {} %}
            {% do result.update({rendered_key: item if is_done else dbt_epi._rendered(item, skip, true)}) %}
        {% endfor %}
        {{ return(result) }}
    {% elif value is sequence %}
        {% set result = [] %}
        {% for item in value %}
            {% do result.append(dbt_epi._rendered(item, skip, true)) %}
        {% endfor %}
        {{ return(result) }}
    {% endif %}
    {{ return(value) }}
{% endmacro %}


{# Jinja gives only text, so this turns a list, mapping, boolean or null that it printed back into one. #}
{% macro _unprinted(text) %}
    {% if text == 'None' %}{{ return(none) }}{% endif %}
    {% if modules.re.fullmatch("True|False|\\[.*\\]|\\{('.*)?\\}", text) %}{{ return(fromyaml(text, text)) }}{% endif %}
    {{ return(text) }}
{% endmacro %}


{# Adds a problem for each `epi_` variable that looks like a slip for one of `known`, or that the package cannot see. #}
{% macro _check_variable_names(known, problems) %}
    {#- var() cannot list variables, so this reads the project's own configuration, where dbt exposes it. -#}
    {% if adapter.config is defined and adapter.config.vars is defined %}
        {% set given = adapter.config.vars.to_dict() %}
        {% set names = (given | list) + (given.get('dbt_epi', {}) | list) + (adapter.config.cli_vars | list) %}
        {% set scoped = given.get(project_name) if project_name != 'dbt_epi' %}
        {% for name in (scoped if scoped is mapping else []) if name in known %}
            {% do problems.append(
                name ~ ' is set under `' ~ project_name ~ ':` in vars, where no package can read it. Put it directly under vars.'
            ) %}
        {% endfor %}
        {% for name in names | map('string') | unique if name.lower().startswith('epi_') and name not in known %}
            {% set hint = dbt_epi._suggestion(name, known, at_least=0.5) %}
            {% if hint %}
                {% do problems.append("unknown variable '" ~ name ~ "'." ~ hint ~ ' Allowed: ' ~ known | join(', ') ~ '.') %}
            {% else %}
                {% do log('dbt_epi: the variable ' ~ name ~ ' is not one of this package, and has no effect on it.', info=true) %}
            {% endif %}
        {% endfor %}
    {% endif %}
{% endmacro %}
