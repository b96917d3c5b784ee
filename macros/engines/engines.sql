{#
    What each engine can do. How it spells things is in dialects/. An adapter with no row has the last, even
    if it borrows a dialect.

    tested        on the engine itself, on an emulator, or not. Unless on the engine, a short check runs before the models
    transactions  a change of schema is a transaction, so the package's own materializations serve, and kept rows are
                  changed in place. dbt_project.yml, where no macro can be called, lists these engines again
    shared_step   how to keep a step that the next reads several times. Only DuckDB works out a CTE once, and fast
    issues_part   how to keep a part of epi__data_issues. Unless they are tables, all parts make one query, which may be too large
#}
{% macro _engine() %}
    {% set columns =   ['tested',   'transactions', 'shared_step', 'issues_part'] %}
    {% set rows = {
        'duckdb':      ['engine',   true,           'ephemeral',   'ephemeral'],
        'postgres':    ['engine',   true,           'epi_table',   'ephemeral'],
        'spark':       ['engine',   false,          'table',       'table'],
        'trino':       ['engine',   false,          'table',       'table'],
        'snowflake':   ['emulator', false,          'table',       'view'],
        'bigquery':    [none,       false,          'table',       'table'],
        'databricks':  [none,       false,          'table',       'table'],
        'redshift':    [none,       false,          'table',       'table'],
        'other':       [none,       false,          'table',       'view'],
    } %}
    {{ return(dict(zip(columns, rows.get(target.type, rows.other)))) }}
{% endmacro %}
