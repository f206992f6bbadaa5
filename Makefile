PYTHON ?= python3
BIN := .venv/bin
PARALLEL := $(BIN)/pytest --dist loadfile --no-loadscope-reorder
INSTALLED := .venv/installed
SAFETY_TESTS := $(addprefix test/wheelchair_hmi/test_,$(addsuffix .py,\
	supervisor_stops supervisor_arming supervisor_driving supervisor_properties interpreter))

# A sourced ROS installation, or another venv's ROS wheels, must not leak into this venv.
unexport PYTHONPATH LD_LIBRARY_PATH AMENT_PREFIX_PATH _ROS_WHEELS_BOOTSTRAP_COMPLETE

.PHONY: setup run test coverage lint

setup: $(INSTALLED)

# An editable install keeps the old messages until it is made again.
$(INSTALLED): pyproject.toml constraints.txt $(wildcard emg_interfaces/msg/*.msg build_support/*.*)
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --constraint constraints.txt --editable '.[dev]'
	touch $@

run: setup
	$(BIN)/emgchair demo

# Live tests run apart from those that compute. Their watchdogs trip on a starved machine, so one
# that fails beside others must pass alone.
test: setup
ifdef TESTS
	$(BIN)/pytest $(TESTS)
else
	$(PARALLEL) --numprocesses 2 -m "not live"
	$(PARALLEL) --numprocesses 3 -m live --cache-clear || $(BIN)/pytest -m live --last-failed
endif

# The supervisor and the logic table must have every branch tested.
coverage: setup
	$(BIN)/pytest --quiet --cov --cov-report term-missing --cov-fail-under 100 $(SAFETY_TESTS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
