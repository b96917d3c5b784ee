PYTHON ?= python3
OLDEST_PYTHON ?= $(PYTHON)
VENV ?= .venv
export PATH := $(abspath $(VENV))/bin:$(PATH)
export DO_NOT_TRACK := 1
export EPI_TESTS_CACHE_DIR ?= $(abspath $(VENV))/epi-cache
# Or each process would compile all that it imports.
unexport PYTHONDONTWRITEBYTECODE
# Installs into the environment $(1): with pip, or several times faster if UV is the path of uv.
install = $(if $(UV),$(UV) pip install --python $(1),$(1)/bin/pip --disable-pip-version-check install) --quiet
IN_PARALLEL := --numprocesses=2 --dist=loadgroup --no-loadscope-reorder

.PHONY: demo test test-dbt test-postgres test-spark test-trino test-snowflake test-metricflow test-bigquery-sql \
	test-redshift-sql test-oldest test-newest lint schema benchmark

demo: $(VENV)/installed
	$(VENV)/bin/dbt-epi demo

AGAINST_DUCKDB := python_checks/engines
# dbt against the runner, and a project's life in dbt: installing, night after night, a pull request, an upgrade.
IN_DBT := $(AGAINST_DUCKDB) python_checks/in_dbt python_checks/teams/test_pull_request.py \
	$(addprefix python_checks/nights/,test_history.py test_nightly.py test_upgrade.py)

test: $(VENV)/installed-dev
	$(VENV)/bin/pytest --engine=duckdb $(IN_PARALLEL) \
		$(addprefix --ignore=,$(IN_DBT) python_checks/semantic_layer python_checks/dialects)

test-dbt: $(VENV)/installed-dev
	$(VENV)/bin/pytest --engine=duckdb $(IN_DBT)

# For example: make test-trino TESTS=python_checks/statistics_macros
AWKWARD := python_checks/measures/test_awkward_labels.py
DEGENERATE := python_checks/statistics_macros/test_degenerate_groups.py
LIMITS := python_checks/statistics_macros/test_exact_limits.py
NIGHTS := python_checks/nights/test_history.py
test-postgres: TESTS ?= $(AGAINST_DUCKDB) $(AWKWARD) $(DEGENERATE) $(NIGHTS) $(LIMITS) \
	python_checks/inputs/test_messy_build.py
test-spark: TESTS ?= $(AGAINST_DUCKDB) $(DEGENERATE) $(NIGHTS)
test-trino: TESTS ?= $(AGAINST_DUCKDB) $(NIGHTS)
test-snowflake: TESTS ?= $(AGAINST_DUCKDB) python_checks/report/test_report_of_a_project.py
test-postgres test-spark test-trino test-snowflake: test-%: $(VENV)/installed-dev $(VENV)/installed-%
	$(VENV)/bin/pytest --engine=$* $(TESTS)

test-metricflow: $(VENV)/installed-dev $(VENV)/installed-metricflow
	$(VENV)/bin/pytest python_checks/semantic_layer

test-bigquery-sql: ENGINES := bigquery
test-redshift-sql: ENGINES := redshift or databricks
test-bigquery-sql test-redshift-sql: $(VENV)/installed-dev
	$(VENV)/bin/pytest python_checks/dialects --numprocesses=2 -k '$(ENGINES)'

# The two ends of the supported versions, each in an environment of its own.
oldest := 'dbt-core==1.10.*' 'duckdb==1.4.*'
newest := 'dbt-core==1.12.*' --only-binary dbt-core-experimental-parser
SAME := python_checks/engines/test_same_results.py
OF_DBT := python_checks/teams/test_pull_request.py python_checks/engines/test_check_engine.py
# DuckDB differs only at the old end, so only there is all the SQL run again.
test-oldest: TESTS ?= $(OF_DBT) $(SAME) --deselect $(SAME)::test_the_history_after_another_night $(AWKWARD) $(LIMITS) \
	python_checks/interface/test_stanford_from_files.py $(NIGHTS)::test_a_late_row_closes_only_the_versions_that_it_changes
test-newest: TESTS ?= $(OF_DBT) $(SAME)::test_the_models_from_one_table_under_disclosure_control \
	python_checks/engines/test_parser_of_dbt_2.py $(NIGHTS)::test_a_late_row_closes_only_the_versions_that_it_changes
test-oldest: PYTHON := $(OLDEST_PYTHON)
test-oldest test-newest: test-%:
	$(MAKE) PYTHON=$(PYTHON) VENV=$(VENV)-$* $(VENV)-$*/installed-dev
	$(call install,$(VENV)-$*) $($*)
	PATH="$(abspath $(VENV)-$*)/bin:$$PATH" $(VENV)-$*/bin/pytest $(TESTS)

lint: $(VENV)/installed-dev
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	PYTHONPATH=python_checks/support $(VENV)/bin/python python_checks/engines/lint_models.py
	$(VENV)/bin/sqlfluff lint --templater raw benchmarks

# Writes the macro and the JSON schema that describe the configuration, from src/dbt_epi/config/keys.yml.
schema: $(VENV)/installed
	$(VENV)/bin/python -m dbt_epi.config.generate

# For example: make benchmark ONLY="peers growth"
benchmark: $(VENV)/installed-dev $(VENV)/installed-postgres \
		$(if $(findstring engines,$(ONLY)),$(VENV)/installed-spark $(VENV)/installed-trino)
	$(VENV)/bin/python benchmarks/run.py $(ONLY)

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(call install,$(VENV)) --editable .
	touch $@

$(VENV)/installed-%: $(VENV)/installed
	$(call install,$(VENV)) --editable '.[$*]'
	touch $@
