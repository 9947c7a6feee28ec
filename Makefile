# `make run` and `make test` install what they need into .venv.
SUPPORTED = import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 14))
PYTHON ?= $(shell for python in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$python -c '$(SUPPORTED)' 2>/dev/null && echo $$python && break; done)
VENV ?= .venv
CONSTRAINTS ?= constraints.txt
BIN = $(VENV)/bin
INSTALLER = $(BIN)/python -m pip install
INSTALL = $(INSTALLER) --quiet --constraint $(CONSTRAINTS) --editable
COMPILE = $(BIN)/python -c 'from mindist_bench.search.engines import compile_all; compile_all()'

# Tests start many processes, which are slow without bytecode, as under PYTHONDONTWRITEBYTECODE.
# Many of them wait for a time limit, so three workers keep two cores busy.
# The idle threads of OpenBLAS would cost each of them processor time.
PYTEST = $(BIN)/python -m compileall -q mindist_bench && \
	OPENBLAS_NUM_THREADS=1 $(CHECKS) $(BIN)/pytest --numprocesses 3 --dist worksteal

.PHONY: run install compile test test-quick test-thorough test-checked coverage lint docs results measurements

run: install
	$(BIN)/python -m mindist_bench +experiment=binary $(ARGS)

install: $(VENV)/.installed

compile: install
	$(COMPILE)

test: $(VENV)/.installed-dev
	$(PYTEST) $(ARGS)

test-quick: $(VENV)/.installed-dev
	$(PYTEST) -m 'not slow' $(ARGS)

test-thorough: CHECKS = MINDIST_THOROUGH=1
test-thorough: test

coverage: $(VENV)/.installed-dev
	$(PYTEST) --cov --cov-report=term-missing:skip-covered $(ARGS)

# Kernels check no indices or types unless asked, so a slip would corrupt an answer silently.
test-checked: CHECKS = NUMBA_BOUNDSCHECK=1
test-checked: $(VENV)/.installed-dev
	$(PYTEST) tests/search $(ARGS)

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The reference comes from the source, whose changes Sphinx would not notice, so it starts afresh.
docs: $(VENV)/.installed-dev
	rm -rf build/docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs/site . build/docs/html \
		--doctree-dir build/docs/doctrees
	@echo "The manual is in build/docs/html/index.html"

# The studies need the rivals, which the development install has.
results: $(VENV)/.installed-dev
	$(BIN)/python -m experiments.reference $(ARGS)

measurements: install
	$(BIN)/python -m experiments.measurements $(ARGS)

$(BIN)/python:
	@test -n "$(PYTHON)" || { echo "Python 3.11 to 3.14 is needed: make PYTHON=/path/to/python"; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml $(CONSTRAINTS) | $(BIN)/python
	$(INSTALL) .
	$(COMPILE)
	@touch $@

$(VENV)/.installed-dev: pyproject.toml $(CONSTRAINTS) | $(BIN)/python
	$(INSTALL) '.[dev]'
	$(COMPILE)
	@touch $@ $(VENV)/.installed
