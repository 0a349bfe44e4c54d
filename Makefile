PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/python -m pytest -n auto

.PHONY: run test test-quick lint bench

run: .venv/.app
	$(BIN)/python -m core

test: .venv/.dev
	$(PYTEST)

test-quick: .venv/.dev
	$(PYTEST) --ignore tests/browser -m "not slow"

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	@# The map's scripts share one scope, so they are checked as the browser gets them: joined.
	mkdir -p build && cat assets/map/*.js > build/map.js
	$(BIN)/oxlint --deny-warnings --no-ignore build/map.js assets/*.js tests/browser/*.js

bench: .venv/.dev
	$(BIN)/python -m benchmarks.speed $(if $(BEFORE),--before $(BEFORE))

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.app: requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@

.venv/.dev: requirements.txt requirements-dev.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	touch $@
