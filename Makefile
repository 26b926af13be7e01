PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
PYTEST := $(BIN)/python -m pytest -q -ra -n auto --dist loadfile --no-loadscope-reorder
# As much as fits in a minute on two cores. None of it needs Snakemake, a browser or a PDF.
QUICK := tests/project tests/stats --ignore tests/stats/test_ungauged.py \
	tests/report/test_station.py tests/report/test_translations.py

.PHONY: example quick test lint docs pictures validation wheel-check floor-check slurm-check constraints
.PHONY: postgresql-check services-check

example: .venv/runtime.stamp
	@if $(BIN)/python -m hydrofreq.pango; then \
		$(BIN)/hydrofreq run config/config.yaml; \
	else \
		$(BIN)/hydrofreq run config/config.yaml --set 'report.formats=[html]'; \
	fi

# Without cached bytecode, every process that a test starts would compile the package again.
quick test: export PYTHONDONTWRITEBYTECODE =

quick: .venv/dev.stamp
	$(PYTEST) $(QUICK)

test: .venv/dev.stamp
	$(BIN)/python -m hydrofreq.pango
	$(PYTEST)

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports --no-cache
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

docs: .venv/dev.stamp
	$(BIN)/python scripts/option_table.py
	$(BIN)/python scripts/api_page.py
	$(BIN)/python scripts/warnings_page.py

pictures: .venv/dev.stamp
	$(BIN)/python scripts/tutorial.py

validation: .venv/runtime.stamp
	$(BIN)/python -m benchmarks.validation $(PARTS)

wheel-check: .venv/dev.stamp
	scripts/check-wheel.sh

floor-check: .venv/dev.stamp
	scripts/check-floors.sh

slurm-check: .venv/dev.stamp
	scripts/with-slurm.sh $(BIN)/python -m pytest -q tests/pipeline/slurm_check.py

postgresql-check: .venv/dev.stamp
	$(INSTALL) -e '.[postgresql]'
	scripts/with-postgresql.sh $(BIN)/python -m pytest -q tests/downloads/postgresql_check.py

services-check: .venv/runtime.stamp
	$(BIN)/python scripts/check_services.py

constraints:
	$(PYTHON) -m venv --clear .venv
	$(BIN)/python -m pip install --quiet -e '.[dev,postgresql,slurm]'
	$(BIN)/python -m pip freeze --exclude-editable > constraints.txt

.venv/runtime.stamp: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) -e .
	@touch $@

.venv/dev.stamp: .venv/runtime.stamp
	$(INSTALL) -e '.[dev,slurm]'
	@touch $@
