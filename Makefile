PYTHON ?= python3
JOBS ?= 2
BIN := .venv/bin
BIOME := npx --yes @biomejs/biome@2.6.11

.PHONY: run test lint bench table words lock

run: .venv/.runtime
	$(BIN)/python app.py $(ARGS)

test: .venv/.dev
	@# The tests start a hundred processes, and where Python may not write bytecode each would compile anew.
	PYTHONDONTWRITEBYTECODE= $(BIN)/python -m pytest -n $(JOBS) --dist loadgroup --no-loadscope-reorder $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIOME) lint --error-on-warnings

bench: .venv/.dev
	$(BIN)/python -m benchmarks $(ARGS)

table: .venv/.dev
	$(BIN)/python -m navsw.solvers.calibrated.making $(ARGS)
	$(BIN)/python -m navsw.studies.starts

words: .venv/.dev
	$(BIN)/python -m navsw.locale.extraction

lock:
	@# From an environment of its own, so that it has nothing but what the site needs.
	$(PYTHON) -m venv --clear .venv/locking
	.venv/locking/bin/pip install -r requirements.txt
	.venv/locking/bin/pip freeze > requirements.lock
	rm -r .venv/locking

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("navsw needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.runtime: requirements.txt | $(BIN)/pip
	$(BIN)/pip install -r requirements.txt
	touch $@

.venv/.dev: requirements.txt pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -e '.[dev]'
	touch $@
