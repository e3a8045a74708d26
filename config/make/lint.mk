C_FILES := $(sort $(shell find $(wildcard engine server tests docs) -name '*.[ch]' -not -path 'tests/releases/*'))
SHELL_FILES := .ci/run config/debian/postinst config/debian/prerm \
	$(sort $(shell find config docker tests -name '*.sh' -not -path '*/node_modules/*' 2>/dev/null))
# Tests need no type annotations; these are the scripts that are not tests.
TYPED_PYTHON := $(sort $(wildcard config/make/*.py engine/*/*.py tests/*.py tests/bench/*.py))
TIDY_TARGETS := $(addprefix tidy/,$(filter %.c,$(C_FILES)))

.PHONY: lint lint-all lint-format lint-scripts format $(TIDY_TARGETS)

lint: ## run the formatters, linters and type checkers
	@$(NEED) build test lint node
	@$(MAKE) -s -j$(JOBS) lint-all

lint-all: lint-format lint-scripts $(TIDY_TARGETS)

lint-format:
	clang-format --dry-run --Werror $(C_FILES)

lint-scripts:
	$(PYTHON) -m flake8 .
	$(PYTHON) -m mypy --strict --cache-dir $(BUILD)/mypy $(TYPED_PYTHON)
	shellcheck $(SHELL_FILES)

compile_commands.json: $(C_FILES) config/make/compile_commands.py | generated ## for clangd and editors
	$(PYTHON) config/make/compile_commands.py $(filter %.c,$(C_FILES)) -- \
		$(COMPILE) $(ENGINE_INCLUDES) -Iserver >$@

$(TIDY_TARGETS): tidy/%: | generated
	@report=$$(clang-tidy --quiet $* -- $(LANGUAGE) $(ENGINE_INCLUDES) -Iserver 2>&1) || \
		{ printf '%s\n' "$$report"; exit 1; }

format: ## apply clang-format
	clang-format -i $(C_FILES)
