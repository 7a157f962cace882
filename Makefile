VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
LBANDIT := $(BIN)/lbandit

PUBLISHED := results/published
RATES := wide loose growth_horizon growth_dimension claim practical practical_elsewhere luo \
	combiners adding norm clock
AGAINST_HINDSIGHT := headline trap contrarian
SWEEPS := adaptive leaking dense besson_5000 besson_20000 zimmert untold capped noise misjudged_noise length \
	quantiles inside pool letter
# `make reproduce FRESH=` resumes an interrupted rebuild.
FRESH ?= --force
# The tests start hundreds of interpreters, and each would compile the sources anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run install test test-range laws pins lint format data reproduce references figures docs bench wheel

run: $(VENV)/.installed
	$(LBANDIT) run configs/switching.yaml

install: $(VENV)/.installed

test: $(VENV)/.installed-dev
	$(BIN)/pytest -n auto --dist worksteal

# The laws on fresh seeds, with so many times the examples that `make test` draws.
SEARCH ?= 30
laws: $(VENV)/.installed-dev
	LBANDIT_SEARCH=$(SEARCH) $(BIN)/pytest -n auto --dist worksteal tests/laws

pins: $(VENV)/.installed-dev
	$(BIN)/python tests/pinning.py

# A short suite, on the oldest versions that pyproject.toml allows, and on a newer Python if any.
test-range: $(BIN)/python
	$(BIN)/python scripts/test_range.py $(VENV)

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: $(VENV)/.installed-dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

data: $(BIN)/python
	$(BIN)/python scripts/fetch_data.py

references: $(VENV)/.installed
	$(BIN)/python scripts/build_references.py references
	$(BIN)/python scripts/build_references.py fixed
	$(BIN)/python scripts/build_references.py card

reproduce: $(VENV)/.installed data references
	$(LBANDIT) score track_and_hedge --out $(PUBLISHED)/scores $(FRESH)
	set -e; for name in $(AGAINST_HINDSIGHT); do \
		$(LBANDIT) rates configs/published/$$name.yaml --against hindsight \
			--out $(PUBLISHED)/$$name $(FRESH); done
	set -e; for name in $(RATES); do \
		$(LBANDIT) rates configs/published/$$name.yaml --out $(PUBLISHED)/$$name $(FRESH); done
	set -e; for name in $(SWEEPS); do \
		$(LBANDIT) sweep configs/published/$$name.yaml --out $(PUBLISHED)/$$name $(FRESH); done
	set -e; for name in stocks shuttle abrupt rotation; do \
		$(LBANDIT) run configs/$$name.yaml --out $(PUBLISHED)/$$name $(FRESH); done
	$(LBANDIT) sweep configs/logistic.yaml --out $(PUBLISHED)/logistic $(FRESH)
	$(BIN)/python scripts/summarise_trials.py
	$(LBANDIT) compare $(PUBLISHED)/capped --out $(PUBLISHED)/capped/compare.md
	$(MAKE) figures

figures: $(VENV)/.installed-dev
	PATH="$(abspath $(BIN)):$$PATH" sh scripts/draw_figures.sh
	$(BIN)/python scripts/write_tables.py

docs: $(VENV)/.installed
	$(BIN)/pip install --quiet --editable '.[docs]'
	PATH="$(abspath $(BIN)):$$PATH" sphinx-build -q -W -E -c docs -d build/doctrees . build/site
	@echo "Open build/site/index.html"

# Unlike that of `pip wheel .`, it carries the kernels' IR, so a first run starts sooner.
wheel: $(VENV)/.installed
	$(BIN)/python scripts/build_wheel.py dist

bench: $(VENV)/.installed
	$(BIN)/python benchmarks/bench.py

$(BIN)/python:
	sh scripts/make_venv.sh $(VENV) $(PYTHON)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	sh scripts/make_venv.sh $(VENV) $(PYTHON)
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	sh scripts/make_venv.sh $(VENV) $(PYTHON)
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/.installed
