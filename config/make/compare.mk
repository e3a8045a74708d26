# make compare [SEED=word] [COUNT=50000]    random templates, in platen and in the original engines
SEED ?= $(shell date +%s)
COUNT ?= 50000

.PHONY: compare

compare:
	@$(NEED) build test
	@$(MAKE) -s -j$(JOBS) all $(TEST_PACKAGES)/installed
	$(PYTHON) tests/compare_with_jinja.py --platen $(BUILD)/platen --seed $(SEED) --count $(COUNT)
	$(PYTHON) tests/compare_with_liquid.py --platen $(BUILD)/platen --seed $(SEED) --count $(COUNT)
	for syntax in handlebars mustache; do \
		$(PYTHON) tests/compare_with_javascript.py --platen $(BUILD)/platen --syntax $$syntax \
			--seed $(SEED) --count $(COUNT) || exit; \
	done
