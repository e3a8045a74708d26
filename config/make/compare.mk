# make compare [SEED=word] [COUNT=50000]    random templates, in platen and in real Jinja2
SEED ?= $(shell date +%s)
COUNT ?= 50000

.PHONY: compare

compare:
	@$(NEED) build test
	@$(MAKE) -s -j$(JOBS) all
	$(PYTHON) tests/compare_with_jinja.py --platen $(BUILD)/platen --seed $(SEED) --count $(COUNT)
