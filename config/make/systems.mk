# platen on other systems than the one that builds it.

# The Debian releases that `make test-distros` tries.
DISTROS ?= trixie
# IMAGE_ENGINE is docker or buildah. Left empty, it is docker where an engine runs.
IMAGE_ENGINE ?=
IMAGE_DISTRO ?= trixie

AS_ROOT := $(if $(filter 0,$(shell id -u)),,sudo)

.PHONY: test-distros test-image test-musl test-arm64

test-distros: ## the README's commands and the package, on fresh Debian systems [DISTROS=trixie]
	@$(NEED) distros
	for release in $(DISTROS); do $(AS_ROOT) tests/systems/test_on_debian.sh $$release || exit; done

test-image: ## build the container image and run it [IMAGE_DISTRO=trixie]
	@$(NEED) test
	PLATEN_TEST_BUILD=$(abspath $(BUILD)) PLATEN_TEST_ENGINE=$(IMAGE_ENGINE) \
		PLATEN_TEST_DISTRO=$(IMAGE_DISTRO) \
		$(PYTHON) -m pytest -q -s -p no:cacheprovider tests/systems/test_image.py

# Debian has no libraries built for musl, so this compiles and does not link. The libraries'
# headers get a folder of their own, or glibc's would be found beside them.
LIBRARY_HEADERS := jansson.h jansson_config.h microhttpd.h uv.h uv unicode md4c.h

test-musl: ## compile every source file against musl
	@$(NEED) build musl
	@mkdir -p $(BUILD)/musl/include
	@ln -sf $(addprefix /usr/include/,$(LIBRARY_HEADERS)) $(BUILD)/musl/include/
	@$(MAKE) -s -j$(JOBS) objects BUILD=$(BUILD)/musl CC=musl-gcc CI=true \
		CFLAGS='-O0 -isystem $(BUILD)/musl/include'

ARM64 := $(abspath $(BUILD))/arm64
# These put text through every function that has a NEON path.
ARM64_TESTS := served_cases escaping_properties workloads mime attachments mjml

# The emulator cannot start other arm64 programs, so Criterion's unit tests do not run in it.
test-arm64: ## build for arm64, and run the cases and the mail tests under qemu
	@$(NEED) build test arm64
	@$(MAKE) -s $(ARM64)/debian $(TEST_PACKAGES)/installed
	@$(MAKE) -s -j$(JOBS) all BUILD=$(ARM64)/build CC=aarch64-linux-gnu-gcc AR=aarch64-linux-gnu-ar \
		CI=true CPPFLAGS='-idirafter $(ARM64)/debian/usr/include' \
		LDFLAGS='--sysroot=$(ARM64)/debian'
	printf '#!/bin/sh\nexec qemu-aarch64 -L "%s" "%s" "$$@"\n' \
		$(ARM64)/debian $(ARM64)/build/platen >$(ARM64)/platen
	chmod +x $(ARM64)/platen
	$(call RUN_PYTEST,$(ARM64)) -n $(JOBS) $(ARM64_TESTS:%=tests/e2e/test_%.py)

# The packages are only unpacked, so none of their scripts has to run.
$(ARM64)/debian:
	@mkdir -p $(@D)
	. /etc/os-release && $(AS_ROOT) tests/systems/make_debian.sh $$VERSION_CODENAME $@ \
		--variant=extract --architectures=arm64 \
		--include=libmicrohttpd-dev,libjansson-dev,libuv1-dev,libicu-dev,libmd4c-dev
