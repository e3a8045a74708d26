# `make help` lists the targets. Those for tests, lint and packages are in config/make/.

BUILD ?= build
PYTHON ?= /usr/bin/python3
# Aligned functions make a render up to 3% faster.
CFLAGS ?= -O2 -g -falign-functions=64
NEED := config/make/packages.sh
JOBS := $(shell nproc)

ENGINE_LIBRARIES := jansson icu-uc icu-i18n md4c
SERVER_LIBRARIES := libmicrohttpd libuv

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla \
	$(if $(CI),-Werror)
HARDENING := -fPIE -fno-plt -fstack-protector-strong -fstack-clash-protection \
	$(if $(SANITIZE),,-U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2)
SANITIZERS := $(if $(SANITIZE),-fsanitize=$(SANITIZE) -fno-sanitize-recover=all \
	-fno-omit-frame-pointer -DPLATEN_SEPARATE_ALLOCATIONS -DPLATEN_CHECK_INVARIANTS)

# The server sees only the engine's public header.
ENGINE_INCLUDES := -Iengine/include -Iengine -I$(BUILD)/generated
SERVER_INCLUDES := -Iengine/include -Iserver -I$(BUILD)/generated
LANGUAGE := -std=c11 -D_GNU_SOURCE \
	$(shell pkg-config --cflags $(ENGINE_LIBRARIES) $(SERVER_LIBRARIES) 2>/dev/null)
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(HARDENING) $(SANITIZERS) $(CPPFLAGS) $(CFLAGS) -pthread
LINK = $(CC) $(SANITIZERS) $(CFLAGS) -pthread -pie -Wl,-z,relro,-z,now,--as-needed $(LDFLAGS)
ENGINE_LIBS = $(shell pkg-config --libs $(ENGINE_LIBRARIES)) -lm
SERVER_LIBS = $(shell pkg-config --libs $(SERVER_LIBRARIES)) $(ENGINE_LIBS)

ENGINE_SOURCES := $(sort $(shell find engine -name '*.c'))
SERVER_SOURCES := $(sort $(shell find server -name '*.c'))
ENGINE_OBJECTS := $(ENGINE_SOURCES:%.c=$(BUILD)/%.o)
SERVER_OBJECTS := $(SERVER_SOURCES:%.c=$(BUILD)/%.o)

.PHONY: all generated objects run clean help
.DELETE_ON_ERROR:

all: $(BUILD)/platen $(BUILD)/libplaten.a ## build the program and the library; installs nothing

# A file in config/make/ that writes a header under $(BUILD)/generated adds it here.
GENERATED :=

include $(sort $(wildcard config/make/*.mk))

generated: $(GENERATED)
objects: $(ENGINE_OBJECTS) $(SERVER_OBJECTS)
$(ENGINE_OBJECTS) $(SERVER_OBJECTS): | generated

$(BUILD)/engine/%.o: engine/%.c
	@mkdir -p $(@D)
	$(COMPILE) $(ENGINE_INCLUDES) -MMD -MP -c $< -o $@

$(BUILD)/server/%.o: server/%.c
	@mkdir -p $(@D)
	$(COMPILE) $(SERVER_INCLUDES) -MMD -MP -c $< -o $@

$(BUILD)/libplaten.a: $(ENGINE_OBJECTS)
	@rm -f $@
	$(AR) rcs $@ $^

$(BUILD)/platen: $(SERVER_OBJECTS) $(BUILD)/libplaten.a
	$(LINK) $^ $(SERVER_LIBS) -o $@

PLATEN_LISTEN ?= 127.0.0.1:8080
run: ## serve templates/ on port 8080 [PLATEN_LISTEN=127.0.0.1:8081]
	@$(NEED) build run
	@$(MAKE) -s -j$(JOBS) all
	@echo "Try: curl http://$(PLATEN_LISTEN)/v1/render/welcome.html -d @templates/welcome.sample.json"
	$(BUILD)/platen serve --templates templates --listen $(PLATEN_LISTEN)

clean: ## remove what was built
	rm -rf $(BUILD)

help: ## list these targets
	@sed -n 's/^\([a-z_.-]*\):.* ## /\1\t/p' Makefile config/make/*.mk | \
		awk -F '\t' '{ printf "make %-22s %s\n", $$1, $$2 }'

-include $(ENGINE_OBJECTS:.o=.d) $(SERVER_OBJECTS:.o=.d)
