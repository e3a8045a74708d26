BENCH := $(BUILD)/bench

.PHONY: bench lint-bench

# PARTS picks some of: engine languages http attachment batch variety latency reload
bench: ## measure speed and memory beside the peers [PARTS=engine]
	@$(NEED) build bench node
	@$(MAKE) -s -j$(JOBS) all $(BENCH)/engine $(BENCH)/floor $(BENCH)/peers-installed \
		$(TEST_PACKAGES)/installed
	@NODE_PATH=$(abspath $(BENCH))/node_modules:$(abspath $(TEST_PACKAGES))/node_modules \
		$(PYTHON) tests/bench/bench.py $(BUILD) $(PARTS)

$(BENCH)/engine: $(BUILD)/tests/bench/engine.o $(BUILD)/libplaten.a
	@mkdir -p $(@D)
	$(LINK) $^ $(ENGINE_LIBS) -o $@

$(BENCH)/floor: $(BUILD)/tests/bench/peers/floor.o
	@mkdir -p $(@D)
	$(LINK) $^ $(SERVER_LIBS) -o $@

$(BENCH)/peers-installed: tests/bench/peers/package.json
	@mkdir -p $(@D)
	cp $< $(@D)/
	npm install --prefix $(@D) --ignore-scripts --no-package-lock --no-audit --no-fund --silent
	@touch $@

lint-all: lint-bench

lint-bench: $(BUILD)/preview-tools/installed
	cd tests/bench/peers && NODE_PATH=$(abspath $(<D))/node_modules \
		$(abspath $(<D))/node_modules/.bin/eslint --max-warnings 0 .
