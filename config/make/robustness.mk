# Races, failing allocations, long runs and coverage.
REQUESTS ?= 1000000

FAULTS := $(BUILD)/tests/faults
WRAP_ALLOCATOR := -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=strdup
RUN_PYTEST = PLATEN_TEST_BUILD=$(abspath $(1)) PYTHONPATH=tests/e2e \
	$(PYTHON) -m pytest -q -p no:cacheprovider

.PHONY: test-threads faults soak growth coverage

test-programs: $(BUILD)/platen-failing $(BUILD)/replay-cases $(BUILD)/threads

$(FAULTS)/%.o: ENGINE_INCLUDES += -Iserver

$(BUILD)/platen-failing: $(FAULTS)/fail_on_request.o $(FAULTS)/failing_allocator.o \
		$(SERVER_OBJECTS) $(BUILD)/libplaten.a
	$(LINK) $(WRAP_ALLOCATOR) $^ $(SERVER_LIBS) -o $@

$(BUILD)/replay-cases: $(FAULTS)/replay_cases.o $(FAULTS)/steps.o $(FAULTS)/failing_allocator.o \
		$(filter $(BUILD)/server/settings/% $(BUILD)/server/telemetry/% $(BUILD)/server/files/file.o, \
			$(SERVER_OBJECTS)) $(BUILD)/libplaten.a
	$(LINK) $(WRAP_ALLOCATOR) $^ $(SERVER_LIBS) -o $@

$(BUILD)/threads: $(FAULTS)/threads.o $(BUILD)/libplaten.a
	$(LINK) $^ $(ENGINE_LIBS) -o $@

test-threads: ## concurrent renders, batches and reloads under ThreadSanitizer
	@$(NEED) build test
	@$(MAKE) -s -j$(JOBS) BUILD=$(BUILD)/racing SANITIZE=thread CFLAGS='-O0 -g1' \
		$(BUILD)/racing/platen $(BUILD)/racing/threads
	PLATEN_TEST_SANITIZE=thread $(call RUN_PYTEST,$(BUILD)/racing) -n $(JOBS) \
		tests/e2e/test_concurrency.py tests/e2e/test_http_batch.py

faults: ## fail every allocation in turn; the regular tests take a sample
	@$(NEED) build test
	@$(MAKE) -s -j$(JOBS) BUILD=$(BUILD)/sanitized SANITIZE=address,undefined CFLAGS='-O1 -g' \
		$(BUILD)/sanitized/replay-cases
	PLATEN_TEST_EVERY_ALLOCATION=1 $(call RUN_PYTEST,$(BUILD)/sanitized) -n $(JOBS) -rP \
		tests/e2e/test_out_of_memory.py -k engine

soak: ## many requests with reloads throughout [REQUESTS=1000000]
	@$(NEED) build test
	@$(MAKE) -s -j$(JOBS) all
	PLATEN_TEST_REQUESTS=$(REQUESTS) $(call RUN_PYTEST,$(BUILD)) -s tests/long/test_soak.py

growth: ## time and memory at ten times the size, and past the limits
	@$(NEED) build test growth
	@$(MAKE) -s -j$(JOBS) all
	$(call RUN_PYTEST,$(BUILD)) -s tests/long/test_growth.py tests/long/test_runaways.py

# A library built for coverage cannot be linked as the package's test links it.
coverage: ## the share of lines that the regular tests run
	@$(NEED) build test coverage
	@mkdir -p $(BUILD)/coverage
	@find $(BUILD)/coverage -name '*.gcda' -delete
	@PLATEN_TEST_COVERAGE=1 PYTEST_ADDOPTS='-k "not debian_package"' \
		$(MAKE) -s test BUILD=$(BUILD)/coverage CFLAGS='-Og --coverage -fprofile-update=atomic'
	gcovr -j $(JOBS) --filter engine/ --filter server/ --json $(BUILD)/coverage/lines.json \
		$(BUILD)/coverage
	gcovr -a $(BUILD)/coverage/lines.json --filter engine/ --fail-under-line 90
	gcovr -a $(BUILD)/coverage/lines.json --filter server/ --fail-under-line 80

-include $(wildcard $(FAULTS)/*.d)
