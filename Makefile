PYTHON ?= python3
BIN := .venv/bin
# One test process per core: the libraries' own threads would only get in each other's way.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal
OSM ?= ../shared/data/osm

.PHONY: demo test test-cities lint benchmark constraints

demo: .venv/installed
	$(BIN)/heatplan demo

test: .venv/installed
	$(PYTEST) -m "not city"

test-cities: .venv/installed
	$(PYTEST) -m city

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/installed
	$(BIN)/python -m benchmarks.towns $(OSM)
	$(BIN)/python -m benchmarks.skeleton $(OSM)/lauf.osm.pbf

constraints:
	$(PYTHON) -m venv --clear .venv
	$(BIN)/pip install --quiet --editable ".[demo,dev]"
	{ echo '# The versions that CI and `make` install. Renew with `make constraints`.'; \
	  $(BIN)/pip freeze --exclude-editable; } > constraints.txt

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "heatplan needs Python 3.11 or later: make PYTHON=...")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-compile --constraint constraints.txt --editable ".[demo,dev]"
	touch $@
