# `make` draws every figure. Settings go in CONFIG: make CONFIG="scale=paper data_dir=data"
PYTHON ?= python3
CONFIG ?=
BIN := .venv/bin
READY := .venv/.installed
SNAKEMAKE := $(BIN)/python -m snakemake --cores all

.PHONY: all setup test test-install test-slurm lint docs docs-pictures bench method-index results-page

all: $(READY)
	@$(SNAKEMAKE) $(if $(CONFIG),--config $(CONFIG))

setup: $(READY)

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "simstudy needs Python 3.11 or later: make PYTHON=python3.11")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev,docs]'
	$(BIN)/python -m compileall -q src  # every job imports it, also where Python writes no bytecode
	touch $@

test: $(READY)
	$(BIN)/python -m pytest --numprocesses auto --dist worksteal

test-install: $(READY)
	$(BIN)/python -m pytest -m install

test-slurm: $(READY)
	scripts/with-slurm $(BIN)/python -m pytest -m slurm

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/lint-imports
	$(BIN)/python -m snakemake --lint

docs: $(READY)
	$(BIN)/python -m scripts.site

docs-pictures: $(READY)
	SIMSTUDY_WRITE_PICTURES=1 $(BIN)/python -m pytest tests/docs/test_pages.py

bench: $(READY)
	$(BIN)/python -m benchmarks.run

method-index: $(READY)
	$(BIN)/python -m scripts.write_method_index

results-page: $(READY)
	$(SNAKEMAKE) results_page --config scale=paper $(CONFIG)
