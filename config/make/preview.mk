PREVIEW_SOURCES := $(wildcard server/preview/page/*)
PREVIEW_TOOLS := $(BUILD)/preview-tools

GENERATED += $(BUILD)/generated/preview_html.h

$(BUILD)/generated/preview.html: $(PREVIEW_SOURCES) config/make/bundle_page.py
	@mkdir -p $(@D)
	$(PYTHON) config/make/bundle_page.py server/preview/page/index.html >$@

$(BUILD)/generated/preview_html.h: $(BUILD)/generated/preview.html config/make/embed.py
	$(PYTHON) config/make/embed.py $< preview_html >$@

.PHONY: lint-preview

lint-all: lint-preview

lint-preview: $(PREVIEW_TOOLS)/installed
	cd server/preview && NODE_PATH=$(abspath $(PREVIEW_TOOLS))/node_modules \
		$(abspath $(PREVIEW_TOOLS))/node_modules/.bin/eslint --max-warnings 0 page
	$(PREVIEW_TOOLS)/node_modules/.bin/tsc --checkJs --noEmit --project server/preview

$(PREVIEW_TOOLS)/installed: server/preview/package.json
	@command -v npm >/dev/null || $(NEED) node
	@mkdir -p $(@D)
	cp $< $(@D)/
	npm install --prefix $(@D) --include=dev --ignore-scripts --no-package-lock --no-audit \
		--no-fund --loglevel=error
	@touch $@
