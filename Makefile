# `make` builds the examples and `make test` runs every check. Each creates .venv if needed.

PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: all quick test test-cluster test-lowest wheels lint format schema graph docs pictures translations pins

all: $(INSTALLED)
	$(BIN)/refpoints run $(if $(filter all,$(CORES)),,--cores $(CORES))

# The tests start many processes, and where Python writes no bytecode each would compile the library anew.
test: lint
	$(BIN)/python -m compileall -q src
	$(BIN)/pytest --numprocesses 2 --dist loadfile

# The tests that neither start the command nor build whole reports.
quick: $(INSTALLED)
	$(BIN)/pytest --numprocesses 2 --dist loadfile -m "not slow"

# On a real SLURM and Grid Engine of one node, which it starts and removes. It needs root; see docs/contributing.md.
test-cluster: $(INSTALLED)
	$(BIN)/python -m tests.cluster.node

# An example on the lowest versions that pyproject.toml allows, in an environment of its own.
test-lowest:
	$(PYTHON) tools/try_lowest_versions.py

# Whether pip finds wheels for each system and Python in the README's table. It needs the network.
wheels:
	$(PYTHON) tools/find_wheels.py

lint: $(INSTALLED)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow/rules

format: $(INSTALLED)
	$(BIN)/ruff format
	$(BIN)/snakefmt Snakefile workflow/rules

# After a change to the config models.
schema: $(INSTALLED)
	$(BIN)/python tools/write_schema.py

# After a change to the rules.
graph: $(INSTALLED)
	$(BIN)/python tools/draw_rule_graph.py

# The manual, as a site in site/.
docs: $(INSTALLED)
	$(BIN)/mkdocs build

# After a change to the tutorial, or to the report's figures or summary. It needs pdftoppm.
pictures: $(INSTALLED)
	$(BIN)/python tools/draw_pictures.py

# After a change to a sentence: update the catalogues, and list what they lack.
translations: $(INSTALLED)
	@$(BIN)/python tools/update_translations.py

# After a change to the dependencies: pin what .venv now holds.
pins: $(INSTALLED)
	$(BIN)/python -m pip list --format freeze --exclude refpoints --exclude pip --exclude setuptools > envs/constraints.txt

$(INSTALLED): pyproject.toml envs/constraints.txt
	@test -x $(BIN)/python || $(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "refpoints needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint envs/constraints.txt --editable '.[dev,cluster,docs]'
	touch $@
