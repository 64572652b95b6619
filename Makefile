PYTHON ?= python3
BIN := .venv/bin
# One test process per core: the libraries' own threads would only get in each other's way.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal
SHARED ?= ../shared
# Packages are installed uncompiled. Without Python's cache, every process would compile them again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo docs site pictures test test-slow lint benchmark benchmark-quality benchmark-networks constraints

demo: .venv/installed
	$(BIN)/heatplan demo

test: .venv/installed
	$(PYTEST) -m "not slow"

test-slow: .venv/installed .venv/pandapipes/installed .venv/with-pyarrow/installed
	$(PYTEST) -m slow

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/installed
	$(BIN)/python -m workflows.config.reference > docs/settings.md

# Open build/site/index.html afterwards.
site: .venv/installed
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict

pictures: .venv/installed
	rm -rf build/pictures
	$(BIN)/python docs/pictures.py $(SHARED)/data/osm/liechtenstein.osm.pbf build/pictures

benchmark: .venv/installed
	$(BIN)/python -m benchmarks.towns $(SHARED)/data/osm
	$(BIN)/python -m benchmarks.scale $(SHARED)/data/osm/aachen.osm.pbf
	$(BIN)/python -m benchmarks.raster $(SHARED)/data/osm/liechtenstein.osm.pbf
	$(BIN)/python -m benchmarks.multi_energy $(SHARED)
	$(BIN)/python -m benchmarks.dispatch $(SHARED)
	$(BIN)/python -m benchmarks.pathway $(SHARED)/data/osm
	$(BIN)/python -m benchmarks.batch $(SHARED)/data/osm/liechtenstein.osm.pbf
	$(BIN)/python -m benchmarks.estimates $(SHARED)/data
	$(BIN)/python -m benchmarks.skeleton $(SHARED)/data/osm/lauf.osm.pbf

benchmark-quality: .venv/installed
	$(BIN)/python -m benchmarks.quality $(SHARED)/data

benchmark-networks: .venv/installed
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[peers]"
	$(BIN)/python -m benchmarks.networks $(SHARED)/benchmarks/network

constraints:
	$(PYTHON) -m venv --clear .venv
	$(BIN)/pip install --quiet --editable ".[demo,dev,docs,parallel]"
	{ echo '# The versions that CI and `make` install. Renew with `make constraints`.'; \
	  $(BIN)/pip freeze --exclude-editable; } > constraints.txt

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "heatplan needs Python 3.11 or later: make PYTHON=...")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-compile --constraint constraints.txt --editable ".[demo,dev,docs,parallel]"
	touch $@

# pandapipes holds pandas and scipy back, so it gets an environment of its own.
.venv/pandapipes/installed: | .venv/installed
	$(PYTHON) -m venv .venv/pandapipes
	.venv/pandapipes/bin/pip install --quiet --no-compile pandapipes==0.16.0
	touch $@

# pandas behaves differently wherever it finds pyarrow, so only the test of that gets it on its path.
.venv/with-pyarrow/installed: | .venv/installed
	$(BIN)/pip install --quiet --no-compile --no-deps --upgrade --target $(@D) pyarrow==26.0.1
	touch $@
