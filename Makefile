PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

# A sourced ROS installation, or another venv's ROS wheels, must not leak into this venv.
unexport PYTHONPATH LD_LIBRARY_PATH AMENT_PREFIX_PATH _ROS_WHEELS_BOOTSTRAP_COMPLETE

.PHONY: setup run test lint

setup: $(INSTALLED)

# An editable install keeps the old messages until it is made again.
$(INSTALLED): pyproject.toml constraints.txt $(wildcard emg_interfaces/msg/*.msg build_support/*.*)
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --constraint constraints.txt --editable '.[dev]'
	touch $@

run: setup
	$(BIN)/emgchair demo

test: setup
	$(BIN)/pytest $(TESTS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
