# Every target sets up its own environment in .venv.
PYTHON ?= python3
REPLICATIONS ?= 1000
JOBS ?= -1
DATA ?= data

BIN := .venv/bin
RUN := $(BIN)/factorcount run --overwrite --no-report

# Only a full run writes to the committed results.
ifeq ($(REPLICATIONS),1000)
OUT := results
else
OUT := results/runs/quick-$(REPLICATIONS)
endif

.PHONY: help install reproduce report oecd bai_ng benchmark holdout calibration test lint regress baseline bench

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z_ ]+:.*## /{printf "%-18s %s\n", $$1, $$2}' Makefile

install: .venv/runtime ## put the factorcount command in .venv/bin

.venv/runtime: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/dev: .venv/runtime
	$(BIN)/python -m pip install --quiet --editable '.[dev,cluster]'
	@touch $@

reproduce: .venv/runtime ## regenerate the paper; REPLICATIONS=20 for a quick look
	for experiment in noise noise_tabulated factors; do \
		$(RUN) experiment=$$experiment replications=$(REPLICATIONS) jobs=$(JOBS) \
			--out $(OUT)/$$experiment || exit; \
	done
	@$(BIN)/python scripts/oecd.py "$(DATA)" --out $(OUT)/oecd
	$(BIN)/factorcount report $(OUT)

report: .venv/runtime ## redraw figures, tables and reports from stored results
	$(BIN)/python scripts/report.py $(OUT)

oecd: .venv/runtime ## the paper's Section 5; DATA=folder with oecd_cli.csv and oecd_bci.csv
	$(BIN)/python scripts/oecd.py "$(DATA)" --out results/oecd --require

# These have their own numbers of replications, so any that is given makes a quick look.
ifneq ($(origin REPLICATIONS),file)
bai_ng benchmark holdout: OUT := results/runs/quick-$(REPLICATIONS)
bai_ng benchmark holdout: FEWER := replications=$(REPLICATIONS)
endif
bai_ng benchmark holdout: .venv/runtime ## Bai and Ng's tables; the leaderboard; its held-out designs
	$(RUN) experiment=$@ $(FEWER) jobs=$(JOBS) --out $(OUT)/$@
	$(BIN)/factorcount report $(OUT)

calibration: .venv/runtime ## coverage of the intervals, and false alarms of compare
	$(BIN)/python scripts/calibration.py

test: .venv/dev ## run the tests
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4

lint: .venv/dev ## ruff and mypy
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

regress: .venv/runtime ## fail if any estimate differs from the baseline
	$(BIN)/python scripts/regress.py

baseline: .venv/runtime ## accept a change into the baseline
	$(BIN)/python scripts/regress.py --accept

bench: .venv/dev ## speed; PARTS=memory for memory and large cells
	$(BIN)/python scripts/bench.py $(PARTS)
