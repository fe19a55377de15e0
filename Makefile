# Needs only Python 3.11 or later. Each target sets up what it needs in .venv, from the pins in requirements/.
PYTHON ?= python3
PORT ?= 8000
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test test-all lint bench contract pins

run: $(VENV)/run.installed
	$(BIN)/windram serve --port $(PORT) --demo

PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup

test: $(VENV)/dev.installed
	$(PYTEST) -m "not long" $(ONLY)

# On both engines: with the Postgres at WINDRAM_TEST_POSTGRES_URL if that is set, or else with one started for the run.
test-all: $(VENV)/dev.installed
	$(BIN)/python -m tests.support.postgres $(PYTEST) --no-skips --durations 20 $(ONLY)

lint: $(VENV)/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/bench.installed
	$(BIN)/python -m benchmarks --write $(ONLY)

# Rewrites openapi.json and the requests in examples/ from the code.
contract: $(VENV)/dev.installed
	$(BIN)/python -m tests.contract.write

# Needs uv. The smaller sets take their versions from the larger, so that all fit one environment.
PIN := uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml
pins:
	$(PIN) --extra dev --upgrade -o requirements/dev.txt
	$(PIN) -c requirements/dev.txt -o requirements/run.txt
	$(PIN) --extra dev --extra peers -c requirements/dev.txt -o requirements/bench.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "windram needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/%.installed: requirements/%.txt pyproject.toml | $(BIN)/pip
	@echo "Installing the pinned packages into $(VENV); this happens once."
	$(BIN)/pip install --quiet --disable-pip-version-check -r $<
	$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --editable .
	@touch $@
