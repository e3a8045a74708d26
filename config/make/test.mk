UNIT_SOURCES := $(sort $(wildcard tests/unit/*.c))
UNIT_OBJECTS := $(UNIT_SOURCES:%.c=$(BUILD)/%.o)

.PHONY: test test-sanitized test-programs test-unit test-cases test-e2e engine-libs

# A sanitized process starts slowly, so there the cases run through shared daemons alone (test-e2e).
test: ## unit tests, case files and end-to-end tests
	@$(NEED) build test
	@$(MAKE) -s -j$(JOBS) test-programs
	@$(MAKE) -s test-unit $(if $(SANITIZE),,test-cases) test-e2e

test-sanitized: ## the same under AddressSanitizer and UndefinedBehaviorSanitizer
	@$(MAKE) -s test BUILD=$(BUILD)/sanitized SANITIZE=address,undefined CFLAGS='-O1 -g'

engine-libs:
	@echo $(ENGINE_LIBS)

test-programs: all $(BUILD)/unit-tests $(BUILD)/greet

test-unit: $(BUILD)/unit-tests
	$(BUILD)/unit-tests

test-cases: $(BUILD)/platen
	$(PYTHON) tests/run_cases.py --platen $(BUILD)/platen tests/cases/*.cases

test-e2e: test-programs $(TEST_PACKAGES)/installed
	PLATEN_TEST_BUILD=$(abspath $(BUILD)) PLATEN_TEST_SANITIZE=$(SANITIZE) \
		$(PYTHON) -m pytest -q -p no:cacheprovider -n $(JOBS) tests/e2e

$(BUILD)/tests/%.o: tests/%.c | generated
	@mkdir -p $(@D)
	$(COMPILE) $(ENGINE_INCLUDES) -MMD -MP -c $< -o $@

$(BUILD)/unit-tests: $(UNIT_OBJECTS) $(BUILD)/libplaten.a
	$(LINK) $^ $(shell pkg-config --libs criterion 2>/dev/null) $(ENGINE_LIBS) -o $@

$(BUILD)/greet: docs/examples/greet.c $(BUILD)/libplaten.a
	$(COMPILE) -Iengine/include $^ $(ENGINE_LIBS) -o $@

-include $(UNIT_OBJECTS:.o=.d)
