ifeq ($(OS),Windows_NT)
PYTHON ?= python
BIN := .venv/Scripts
else
PYTHON ?= python3
BIN := .venv/bin
endif
# One test process per core: the libraries' own threads would only get in each other's way.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal
SHARED ?= ../shared
# Packages are installed uncompiled. Without Python's cache, every process would compile them again.
unexport PYTHONDONTWRITEBYTECODE
# uv fills the environments, from the index that pip is given.
export UV := $(BIN)/uv
ifdef PIP_INDEX_URL
export UV_DEFAULT_INDEX ?= $(PIP_INDEX_URL)
endif
UV_INSTALL := $(UV) pip install --quiet
CONDA_CREATE := micromamba create --quiet --yes --no-pyc --override-channels --channel conda-forge
NEWEST_PYTHON := 3.14
WHEEL := build/wheel/heatplan-*.whl
# What test-slow installs beside the newest libraries. CI gives a git URL.
NEWEST_HEATPLAN ?= $(WHEEL)
# Intel Macs need older versions of these than the pinned ones: see pyproject.toml.
HELD_BACK := llvmlite|numba|numpy|numpy-typing-compat|pyproj|rasterio

.PHONY: demo docs site pictures test test-slow test-windows environments format lint lint-workflow lint-wheels hooks
.PHONY: benchmark benchmark-quality benchmark-networks constraints

demo: .venv/installed
	$(BIN)/heatplan demo

test: .venv/installed
	$(PYTEST) -m "not slow"

test-slow: environments
	rm -rf $(dir $(WHEEL))
	$(UV) build --quiet --python $(BIN)/python --out-dir $(dir $(WHEEL))
	$(UV_INSTALL) --python .venv/lowest --no-deps --reinstall $(WHEEL)
	$(UV_INSTALL) --python .venv/newest --no-deps --reinstall $(NEWEST_HEATPLAN)
	$(PYTEST) -m slow

ifeq ($(OS),Windows_NT)
test-windows: .venv/installed
	$(BIN)/pytest tests/windows
else
test-windows: .venv/windows/installed
	.ci/wine python -m pytest tests/windows
endif

environments: $(foreach name,pandapipes qgis lowest newest,.venv/$(name)/installed)

format: .venv/installed
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lint-workflow: .venv/actionlint/bin/actionlint
	$<

lint-wheels: .venv/installed
	.ci/check-wheels 3.11 $(NEWEST_PYTHON)

hooks: .venv/installed
	$(BIN)/pre-commit install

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
	$(BIN)/python -m benchmarks.sites $(SHARED)/data/osm/aachen.osm.pbf
	$(BIN)/python -m benchmarks.raster $(SHARED)/data/osm/liechtenstein.osm.pbf
	$(BIN)/python -m benchmarks.multi_energy $(SHARED)
	$(BIN)/python -m benchmarks.dispatch $(SHARED)
	$(BIN)/python -m benchmarks.pathway $(SHARED)/data/osm
	$(BIN)/python -m benchmarks.batch $(SHARED)/data/osm/liechtenstein.osm.pbf
	$(BIN)/python -m benchmarks.estimates $(SHARED)/data
	$(BIN)/python -m benchmarks.census
	$(BIN)/python -m benchmarks.skeleton $(SHARED)/data/osm/lauf.osm.pbf

benchmark-quality: .venv/installed
	$(BIN)/python -m benchmarks.quality $(SHARED)/data
	$(BIN)/python -m benchmarks.outlook $(SHARED)/data

benchmark-networks: .venv/installed
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[peers]"
	$(BIN)/python -m benchmarks.networks $(SHARED)/benchmarks/network

constraints:
	$(PYTHON) -m venv --clear .venv
	$(BIN)/pip install --quiet --editable ".[demo,dev,docs,parallel]"
	{ echo '# The versions that CI and `make` install. Renew with `make constraints`.'; \
	  $(BIN)/pip freeze --exclude-editable \
	  | sed -E 's/^($(HELD_BACK))==.*/&; sys_platform != "darwin" or platform_machine != "x86_64"/'; } > constraints.txt

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "heatplan needs Python 3.11 or later: make PYTHON=...")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt uv
	$(UV_INSTALL) --python .venv --constraint constraints.txt --editable ".[demo,dev,docs,parallel]"
	touch $@

# pandapipes holds pandas and scipy back, so it gets an environment of its own.
.venv/pandapipes/installed: | .venv/installed
	$(UV) venv --quiet --clear --python $(BIN)/python $(@D)
	$(UV_INSTALL) --python $(@D) pandapipes==0.16.0
	touch $@

.venv/lowest/installed: pyproject.toml | .venv/installed
	$(UV) venv --quiet --clear --python $(BIN)/python $(@D)
	$(UV_INSTALL) --python $(@D) --only-binary :all: --resolution lowest-direct --requirements $< --extra demo --extra parallel
	touch $@

# The newest numpy, scipy and osmnx need a newer Python than the lowest.
.venv/newest/installed: pyproject.toml | .venv/installed
	rm -rf $(@D)
	$(CONDA_CREATE) --prefix $(CURDIR)/$(@D) python=$(NEWEST_PYTHON)
	$(UV_INSTALL) --python $(@D) --requirements $<
	touch $@

.venv/qgis/installed:
	rm -rf $(@D)
	$(CONDA_CREATE) --prefix $(CURDIR)/$(@D) qgis=3.44
	touch $@

build/python/bin/python:
	$(CONDA_CREATE) --prefix $(CURDIR)/build/python python=3.11

.venv/actionlint/bin/actionlint:
	$(CONDA_CREATE) --prefix $(CURDIR)/.venv/actionlint actionlint=1.7.12

.venv/windows/installed: pyproject.toml constraints.txt .ci/install-windows .ci/wine_clock.py | .venv/installed
	.ci/install-windows
	touch $@
