# Every target sets up its own environment in .venv.
PYTHON ?= python3
REPLICATIONS ?= 1000
JOBS ?= -1

BIN := .venv/bin
# The very versions behind the committed results, where Python is theirs. LOCKED= takes the newest.
LOCKED ?= $(filter 3.11.%,$(shell $(PYTHON) --version))
INSTALL ?= $(BIN)/python -m pip install
PIP := $(INSTALL) --quiet $(if $(LOCKED),--constraint results/versions.lock)
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal
BOARDS := bai_ng literature outside links benchmark holdout shocks trends breaks
OTHER_PAPERS := $(filter-out wang_jiang,$(notdir $(patsubst %/paper.yaml,%,\
	$(wildcard experiments/factorcount_experiments/papers/*/paper.yaml))))
# Git keeps these tables compressed.
LARGE := literature outside links benchmark holdout shocks trends papers/*/*
PACK = for table in $(foreach run,$(LARGE),$(OUT)/$(run)/*.csv); do \
	case $$table in *pairs.csv|*notes.csv|*'*'*) ;; *) gzip -9nkf $$table;; esac; done

# Only a full run writes to the committed results.
ifeq ($(REPLICATIONS),1000)
OUT := results
else
OUT := results/runs/quick-$(REPLICATIONS)
endif

.PHONY: help install reproduce papers report oecd $(BOARDS) real known weights calibration regimes mutations
.PHONY: test test-lowest test-slurm lint regress pages baseline docs bench lock

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z_ -]+:.*## /{printf "%-14s %s\n", $$1, $$2}' Makefile

install: .venv/runtime ## put the factorcount command in .venv/bin

.venv/runtime: pyproject.toml
	$(PYTHON) -m venv .venv
	$(PIP) --editable .
	@touch $@

.venv/dev: .venv/runtime
	$(PIP) --editable '.[dev]'
	@touch $@

reproduce: .venv/runtime ## regenerate the paper; REPLICATIONS=20 for a quick look
	$(BIN)/factorcount reproduce --overwrite --replications $(REPLICATIONS) --jobs $(JOBS) \
		--out $(OUT) $(if $(DATA),--data "$(DATA)")

report: .venv/runtime ## redraw figures, tables and reports from stored results
	$(BIN)/python scripts/report.py $(OUT)

oecd: .venv/runtime ## the paper's Section 5; DATA=folder for your own oecd_cli.csv and oecd_bci.csv
	$(BIN)/python scripts/oecd.py $(if $(DATA),"$(DATA)" --require) --out results/oecd

# These have their own numbers of replications, so any that is given makes a quick look.
ifneq ($(origin REPLICATIONS),file)
$(BOARDS) real papers: OUT := results/runs/quick-$(REPLICATIONS)
$(BOARDS) real papers: FEWER := replications=$(REPLICATIONS)
endif
papers: reproduce ## every built-in paper, with a page that sums them up
	$(BIN)/factorcount reproduce $(sort $(OTHER_PAPERS)) --overwrite $(FEWER:%=--%) --jobs $(JOBS) \
		--out $(OUT)/papers
	@$(PACK)

bai_ng: ## Bai and Ng's Tables I-III, at their 1,000 replications
literature: ## the leaderboard on the designs that others have published
outside: ## the same on designs after other people's R packages
links: ## the default count under bands, blocks, maps and networks of noise
benchmark: ## the leaderboard on simulated panels
holdout: ## the same on held-out designs
shocks: ## the leaderboard for the number of shocks
trends: ## and for the number of trends
breaks: ## and for the number of breaks in the loadings
$(BOARDS): .venv/runtime
	$(BIN)/factorcount run --overwrite --no-report experiment=$@ $(FEWER) jobs=$(JOBS) --out $(OUT)/$@
	$(if $(FEWER)$(filter bai_ng,$@),,$(BIN)/python scripts/answers.py $(OUT)/$@)
	@$(PACK)
	$(BIN)/factorcount report $(OUT)

real: .venv/runtime ## the leaderboard on real panels, in DATA=folder; without it, says where to get them
	$(BIN)/python scripts/real.py "$(or $(DATA),data)" $(FEWER:%=--%) --jobs $(JOBS) --out $(OUT)/real

known: .venv/runtime ## the leaderboard on data with a known count, in DATA=folder
	$(BIN)/python scripts/known.py "$(or $(DATA),data)" --out $(OUT)/known

weights: .venv/runtime ## fit the weights of auto again; needs the DATA of real and known
	OPENBLAS_NUM_THREADS=1 $(BIN)/python scripts/weights.py "$(or $(DATA),data)" --jobs $(JOBS)

calibration: .venv/runtime ## coverage of the intervals, and false alarms of compare
	$(BIN)/python scripts/calibration.py

regimes: .venv/runtime ## how well breaks are dated; DATA='a.npz b.npz' adds real panels made stable
	$(BIN)/python scripts/regimes.py $(DATA) --jobs $(JOBS)

mutations: .venv/dev ## measure what `make regress` can see
	OPENBLAS_NUM_THREADS=1 $(BIN)/python scripts/mutations.py

test: .venv/dev ## run the tests
	$(PYTEST)

test-lowest: .venv/dev ## the same with the oldest versions that pyproject.toml allows
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv/lowest
	$(BIN)/uv pip install --quiet --python .venv/lowest --resolution lowest-direct --editable '.[test]'
	$(subst $(BIN),.venv/lowest/bin,$(PYTEST))

test-slurm: .venv/dev ## test backend=slurm on a two-node SLURM; needs root and Debian's packages
	scripts/slurm.sh $(BIN)/pytest tests/experiments/execution/test_slurm.py

lint: .venv/dev ## ruff, mypy and the layers
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

regress: .venv/runtime ## fail if any estimate differs from the baseline
	$(BIN)/python scripts/regress.py

pages: .venv/runtime ## fail if a committed page is not what the committed summaries give
	$(BIN)/python scripts/pages.py

baseline: .venv/runtime ## accept a change into the baseline
	$(BIN)/python scripts/regress.py --accept

docs: .venv/dev ## build the manual as a site, in docs/_site; fails on a broken link
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --conf-dir docs . docs/_site
	@echo "Open docs/_site/index.html"

bench: .venv/dev ## speed; PARTS=memory for memory and large cells
	$(BIN)/python scripts/bench.py $(PARTS)

lock: .venv/dev ## record the installed versions as those behind the committed results
	$(BIN)/python -m pip freeze --exclude-editable > results/versions.lock
