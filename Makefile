PYTHON ?= python3
BIN := .venv/bin

.PHONY: report test test-slow test-all lint diff recheck

report: .venv/installed
	$(BIN)/reportgen build intraguild

test: .venv/installed-dev
	$(BIN)/pytest -n auto --dist loadfile -m 'not slow'

test-slow: .venv/installed-dev
	$(BIN)/pytest -n auto -m slow

test-all: .venv/installed-dev
	$(BIN)/pytest -n auto --dist loadfile

diff: .venv/installed
	status=0; for model in models/*.toml; do \
		$(BIN)/reportgen diff $$model || status=1; done; exit $$status

recheck: .venv/installed
	folder=$$(mktemp -d); trap 'rm -rf "$$folder"' EXIT; \
		$(BIN)/reportgen build --all --no-pdf --out "$$folder" && \
		printf '%s\0' "$$folder"/*/ | xargs -0 -n 1 -P 2 $(BIN)/reportgen recheck

lint: .venv/installed-dev
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=...")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --only-binary :all: --editable .
	$(BIN)/python -m compileall -q reportgen
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet $(PIP_FLAGS) --only-binary :all: --editable '.[dev]'
	$(BIN)/python -m compileall -q reportgen
	touch $@ .venv/installed
