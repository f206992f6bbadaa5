PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
BIOME_VERSION := 2.6.12
BIOME_HOME := .venv/biome-$(BIOME_VERSION)
BIOME := $(BIOME_HOME)/node_modules/.bin/biome
CPU_TORCH := https://download.pytorch.org/whl/cpu
PYTEST := $(BIN)/pytest --dist loadgroup --no-loadscope-reorder
SAFETY_TESTS := $(addprefix test/wheelchair_hmi/,gestures motion rider supervision surroundings)

# A sourced ROS installation, or another venv's ROS wheels, must not leak into this venv.
unexport PYTHONPATH LD_LIBRARY_PATH AMENT_PREFIX_PATH _ROS_WHEELS_BOOTSTRAP_COMPLETE
# The tests start hundreds of processes, which would each compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: setup run gazebo gazebo-setup test coverage lint

setup: $(INSTALLED)

# An editable install keeps the old messages until it is made again.
$(INSTALLED): pyproject.toml constraints.txt $(wildcard emg_interfaces/msg/*.msg build_support/*.*)
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --no-deps --requirement constraints.txt 2> /dev/null || \
	    $(BIN)/pip install --no-deps --requirement constraints.txt --index-url $(CPU_TORCH)
	$(BIN)/pip install --constraint constraints.txt --editable '.[dev]'
	touch $@

run: setup
	$(BIN)/emgchair demo

gazebo: gazebo-setup
	$(BIN)/emgchair demo --base gazebo

gazebo-setup: setup
	$(BIN)/python -P -m wheelchair_base.gazebo.install

# Live tests mostly wait, so many run at once. Their watchdogs trip on a starved machine, so they
# run apart from the tests that compute, and from Gazebo.
test: setup
ifdef TESTS
	$(BIN)/pytest $(TESTS)
else
	$(PYTEST) --numprocesses 2 -m "not live"
	$(PYTEST) --numprocesses 5 -m "live and not gazebo"
	$(PYTEST) --numprocesses 2 -m gazebo
endif

# The supervisor, the guard and the logic table must have every branch tested.
coverage: setup
	$(BIN)/pytest --quiet --numprocesses 2 --cov --cov-report term-missing --cov-fail-under 100 \
	    $(SAFETY_TESTS)

# The JavaScript's linter. Only `lint` fetches it, so that running a chair needs no npm.
$(BIOME): | $(INSTALLED)
	npm install --prefix $(BIOME_HOME) --no-audit --no-fund @biomejs/biome@$(BIOME_VERSION)

lint: setup $(BIOME)
	$(BIOME) lint --error-on-warnings
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/python build_support/check_cycles.py
