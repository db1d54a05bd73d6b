PYTHON ?= python3
BIN := .venv/bin

# rpy2 builds only where R is installed.
DEV := dev$(shell command -v R >/dev/null && echo ,dev-r)

FUZZ_SECONDS ?= 600

.PHONY: demo kernels quick test release oldest lint docs schema bounds fuzz benchmark vignettes

demo: .venv/installed
	$(BIN)/pcst-bio demo

# Both cores are busy already, so the threads of BLAS would only spin. `oldest` runs with them.
quick test: export OPENBLAS_NUM_THREADS = 1

kernels: .venv/compiled

# Once here, or each process of the tests would compile the same.
.venv/compiled: .venv/installed-dev $(shell find pcst_bio -name '*.py')
	$(BIN)/pcst-bio precompile
	touch $@

quick: kernels
	$(BIN)/pytest --numprocesses 2 -m "not slow"

test: kernels
	$(BIN)/pytest --numprocesses 2 --dist worksteal

# What is too slow for every change: R CMD check, and the oldest numba.
release: lint docs test oldest
	$(BIN)/pytest -m release

# The oldest numba that pyproject.toml allows. `test` has the newest.
oldest: .venv/installed-dev
	$(BIN)/python -m pip install --quiet --upgrade --target build/oldest "numba==0.61.0"
	PYTHONPATH=$(CURDIR)/build/oldest $(BIN)/pytest --numprocesses 2 \
		tests/kernels tests/compat tests/steiner/test_equations.py tests/steiner/test_api.py

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/installed-dev
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --conf-dir docs . build/docs

schema: .venv/installed
	$(BIN)/python -m pcst_bio.options.schema > workflow/schemas/config.schema.json

bounds: .venv/installed-dev
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest

fuzz: .venv/installed-dev
	$(BIN)/python -m pip install --quiet atheris
	$(BIN)/python -m tests.fuzz -max_total_time=$(FUZZ_SECONDS)

benchmark: .venv/installed-dev
	$(BIN)/python -m pip install --quiet --editable ".[benchmark]"
	$(BIN)/python -m benchmarks $(ONLY)

# Runs the manual's examples, and keeps the pictures that they draw.
vignettes: .venv/installed-dev
	PCST_BIO_KEEP_PICTURES=1 $(BIN)/pytest tests/test_manual.py
	$(BIN)/python docs/draw_concepts.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

# uv installs these many packages far sooner than pip.
.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --editable ".[$(DEV)]"
	touch $@ .venv/installed
