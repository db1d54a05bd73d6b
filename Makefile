PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint benchmark vignettes

demo: .venv/installed
	$(BIN)/pcst-bio demo

test: .venv/installed-dev
	$(BIN)/pytest

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: .venv/installed-dev
	$(BIN)/python -m pip install --quiet --editable ".[benchmark]"
	$(BIN)/python -m benchmarks

# Runs the manual's examples, and keeps the pictures that they draw.
vignettes: .venv/installed-dev
	PCST_BIO_KEEP_PICTURES=1 $(BIN)/pytest tests/test_manual.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/installed
