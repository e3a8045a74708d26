# platen on other systems than the one that builds it.

# The Debian releases that `make test-distros` tries.
DISTROS ?= trixie
# IMAGE_ENGINE is docker or buildah. Left empty, it is docker where an engine runs.
IMAGE_ENGINE ?=
IMAGE_DISTRO ?= trixie

AS_ROOT := $(if $(filter 0,$(shell id -u)),,sudo)

.PHONY: test-distros test-image test-musl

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
