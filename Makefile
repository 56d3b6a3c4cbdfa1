PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint serve lock

demo: .venv/.installed
	$(BIN)/hazbound check examples/methane-receiver.json --pdf methane-receiver.pdf

serve: .venv/.installed
	$(BIN)/hazbound serve

# `make test COVERAGE=1` also reports line and branch coverage, which takes longer.
test: .venv/.installed-dev
	$(BIN)/pytest -q -n auto $(if $(COVERAGE),--cov)

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Needs uv. Versions that still fit pyproject.toml are kept; `make lock UPGRADE=--upgrade` renews them all.
lock:
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 --no-annotate $(UPGRADE) \
		--custom-compile-command "make lock" --quiet --output-file requirements.lock

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml requirements.lock | $(BIN)/python
	$(BIN)/python -m pip install -q -c requirements.lock -e .
	touch $@

.venv/.installed-dev: pyproject.toml requirements.lock | $(BIN)/python
	$(BIN)/python -m pip install -q -c requirements.lock -e ".[dev]"
	touch $@ .venv/.installed
