"""Short ways to call a macro in a model and to compare what it returns."""

import math


def call(macro, table, *arguments, **options):
    """A model that is one call of `macro` on the loaded `table`."""
    written = [f"ref({table!r})", *map(repr, arguments), *(f"{name}={value!r}" for name, value in options.items())]
    return f"{{{{ dbt_epi.{macro}({', '.join(written)}) }}}}"


def with_limits(name, estimate, lower, upper):
    return {name: estimate, f"{name}_lower": lower, f"{name}_upper": upper}


def all_null(*estimates):
    return {name: None for estimate in estimates for name in with_limits(estimate, None, None, None)}


def assert_matches(row, expected):
    """Equal within a relative 1e-6, the accuracy that the macros promise. A NaN expects a null."""
    for name, value in expected.items():
        if value is None or math.isnan(value):
            assert row[name] is None, (name, row)
        else:
            assert row[name] is not None, (name, row)
            assert math.isclose(row[name], value, rel_tol=1e-6), (name, value, row)
