# Every target sets up .venv first. docs/testing.md has the same commands without make.
PYTHON ?= python3
PAGES ?=
BIN := .venv/bin
READY := .venv/.ready
BOOK := $(BIN)/python -m bookbuild

.PHONY: book instructor preview test refresh show check lint data lab bench setup clean

book: $(READY)
	$(BOOK) student

instructor: $(READY)
	$(BOOK) instructor

preview refresh show check: $(READY)
	$(BOOK) $@ $(PAGES)

test: $(READY)
	$(BIN)/python -m pytest

lint: $(READY)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

data: $(READY)
	$(BIN)/python -m companion.datasets

lab: $(READY)
	$(BIN)/python -m bookbuild.lab

bench: $(READY)
	$(BIN)/python -m benchmarks

setup: $(READY)

clean:
	rm -rf _build dist .pytest_cache .mypy_cache .ruff_cache .hypothesis

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --disable-pip-version-check --quiet -r requirements.txt
	$(BIN)/python -m pip install --disable-pip-version-check --quiet --no-deps --no-build-isolation --editable .
	touch $@
