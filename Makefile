ifndef PYTHON
PYTHON := python3
OTHER_PYTHONS := python3.14 python3.13 python3.12 python3.11
endif
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test quick compiled lint lint-js benchmarks pictures

run: $(VENV)/run.ready
	$(BIN)/orsched dashboard $(if $(PORT),--port $(PORT))

test: $(VENV)/run.ready
	$(MAKE) --no-print-directory --jobs 3 compiled lint
	$(BIN)/pytest --numprocesses 3 --dist worksteal

# The model, the exports, the public API, and the main tests of the reader and the solver.
QUICK := model export charts intake/test_lists.py solvers/test_solve.py test_notebook.py test_docs.py test_code_map.py
quick: $(VENV)/test.ready
	$(BIN)/pytest --quiet $(addprefix tests/,$(QUICK))

# Once, and not in each of the tests' many processes.
compiled: $(VENV)/run.ready
	$(BIN)/python -m orsched.solvers.warmup

lint: $(VENV)/test.ready lint-js
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

ifeq ($(shell command -v npm),)
lint-js:
	@echo "No npm found, so the JavaScript is not checked."
else
lint-js: node_modules/ready
	npm run --silent lint
endif

benchmarks: $(VENV)/run.ready
	$(BIN)/python -m benchmarks.solvers

pictures: $(VENV)/test.ready
	ORSCHED_PICTURES=docs/pictures $(BIN)/pytest --quiet tests/browser/test_tutorial.py

$(VENV)/run.ready: requirements.txt pyproject.toml
	@python=$$($(PYTHON) scripts/supported_python.py $(OTHER_PYTHONS)) && "$$python" -m venv $(VENV)
	$(BIN)/pip install --quiet --requirement requirements.txt --editable .
	touch $@

$(VENV)/test.ready: $(VENV)/run.ready requirements-dev.txt
	$(BIN)/pip install --quiet --requirement requirements-dev.txt
	touch $@

node_modules/ready: package.json
	npm install --silent --no-package-lock --no-audit --no-fund --ignore-scripts
	touch $@
