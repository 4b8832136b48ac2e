PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
INSTALLED := .venv/.installed
QUICK := tests/cases tests/approvals tests/voting tests/counting tests/proxies tests/results tests/registers \
	tests/deferral tests/cli tests/i18n
# More workers than cores, since the fault and channel tests spend much of their time waiting.
WORKERS ?= $(shell echo $$(($$(getconf _NPROCESSORS_ONLN) + 2)))
# Container images often set it, and every worker would then compile every module.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test quick lint format hooks untranslated bench

# `make demo PORT=9000` chooses the port.
demo: $(INSTALLED)
	@$(BIN)/bondvote demo $(if $(PORT),--port $(PORT))

test: $(READY)
	$(BIN)/pytest -n $(WORKERS) --dist worksteal --also-postgres

quick: $(READY)
	$(BIN)/pytest -n auto --dist worksteal $(QUICK)

# `make bench ONLY=taps` runs one.
bench: $(READY)
	$(BIN)/python -m benchmarks $(ONLY)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: $(READY)
	$(BIN)/ruff check --fix-only --quiet .
	$(BIN)/ruff format .

hooks: $(READY)
	$(BIN)/pre-commit install

# `make untranslated TO=zh_Hant` lists what that language lacks.
untranslated: $(INSTALLED)
	@$(BIN)/python -m bot.i18n.untranslated $(TO)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

$(INSTALLED): pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable .
	@touch $@

$(READY): pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@
