# `make run` and `make test` need only Python 3.11+ and make. They install all else in .venv.

PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check install --quiet -c constraints.txt
WEIGHT := not heavy
LIVE := $(BIN)/pytest -q -m "live and not long and $(WEIGHT)" -o cache_dir=build/live
PROTOC := $(BIN)/python -m grpc_tools.protoc -Iproto proto/strilka/wire/v1/*.proto

.PHONY: run test test-live test-virtual soak lint proto

# For example: make run ARGS="lisova --speed 5"
run: .venv/run.stamp
	@exec $(BIN)/strilka up $(ARGS)

# Live tests keep real time and mostly wait, so the rest run beside them in the time that is spare.
# Those of three stations need both cores, and come last.
test: .venv/dev.stamp
	@$(MAKE) --no-print-directory -k -j 2 test-live test-virtual
	@$(MAKE) --no-print-directory test-live WEIGHT=heavy

# A machine that stalls for a second makes a station lapse, as it must. So what fails is tried once more.
test-live: .venv/dev.stamp
	$(LIVE) || { test $$? = 1 && $(LIVE) --last-failed; }

test-virtual: .venv/dev.stamp
	nice -n 19 $(BIN)/pytest -q -n 2 -m "not live and not long"

soak: .venv/dev.stamp
	$(BIN)/pytest -q -m long

lint: .venv/dev.stamp
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/buf lint proto
	rm -rf build/proto && mkdir -p build/proto
	$(PROTOC) --python_out=build/proto --pyi_out=build/proto
	@diff -rq -x __init__.py -x __pycache__ build/proto/strilka/wire/v1 services/strilka/wire/v1 \
		|| { echo "The generated code is out of date. Run make proto."; exit 1; }

proto: .venv/dev.stamp
	$(PROTOC) --python_out=services --pyi_out=services
	$(BIN)/python -m strilka.bus.reference > docs/topics.md

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' \
		|| { echo "Strilka needs Python 3.11 or later. Name one: make PYTHON=python3.11"; exit 1; }
	$(PYTHON) -m venv .venv

.venv/run.stamp: pyproject.toml constraints.txt | $(BIN)/pip
	$(PIP) -e .
	@$(BIN)/python -m compileall -q services hil
	@touch $@

.venv/dev.stamp: pyproject.toml constraints.txt | $(BIN)/pip
	$(PIP) -e '.[dev]'
	@$(BIN)/python -m compileall -q services hil
	@touch $@ .venv/run.stamp
