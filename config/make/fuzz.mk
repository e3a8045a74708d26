TARGETS ?=
SECONDS ?= 600
FUZZ_CC ?= clang

FUZZ_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(sort $(wildcard tests/fuzz/*.c)))
FUZZ_TARGET_OBJECTS := $(filter-out %/libfuzzer.o %/replay.o,$(FUZZ_OBJECTS))

.PHONY: fuzz fuzz-programs lint-fuzz

fuzz: ## run libFuzzer on each target [TARGETS='css html'] [SECONDS=600]
	@$(NEED) build fuzz
	@$(MAKE) -s -j$(JOBS) fuzz-programs
	PYTHONPATH=tests $(PYTHON) tests/fuzz/fuzz.py --build $(BUILD) --seconds $(SECONDS) --jobs $(JOBS) $(TARGETS)

fuzz-programs: $(BUILD)/fuzz-replay
	@$(MAKE) -s $(BUILD)/fuzz/fuzzer BUILD=$(BUILD)/fuzz CC='$(FUZZ_CC)' SANITIZE=address,undefined \
		CFLAGS='-O1 -gline-tables-only -fsanitize=fuzzer-no-link'

$(BUILD)/fuzzer: $(BUILD)/tests/fuzz/libfuzzer.o $(FUZZ_TARGET_OBJECTS) $(BUILD)/libplaten.a
	$(LINK) -fsanitize=fuzzer $^ $(ENGINE_LIBS) -o $@

# The same targets for any compiler, for tests/e2e/test_fuzz_inputs.py.
test-programs: $(BUILD)/fuzz-replay

$(BUILD)/fuzz-replay: $(BUILD)/tests/fuzz/replay.o $(FUZZ_TARGET_OBJECTS) $(BUILD)/libplaten.a
	$(LINK) $^ $(ENGINE_LIBS) -o $@

lint-all: lint-fuzz

lint-fuzz:
	MYPYPATH=tests $(PYTHON) -m mypy --strict --cache-dir $(BUILD)/mypy-fuzz $(wildcard tests/fuzz/*.py)

-include $(FUZZ_OBJECTS:.o=.d)
