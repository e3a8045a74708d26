# The npm packages of tests/package.json. Builds with other flags share them.
TEST_PACKAGES := build/test-packages
NPM_INSTALL := npm install --include=dev --ignore-scripts --no-package-lock --no-audit --no-fund \
	--loglevel=error

$(TEST_PACKAGES)/installed: tests/package.json
	@$(NEED) node
	@mkdir -p $(@D)
	cp $< $(@D)/
	$(NPM_INSTALL) --prefix $(@D)
	@touch $@
