GENERATED += $(BUILD)/generated/entity_table.h

$(BUILD)/generated/entity_table.h: config/make/entity_table.py
	@mkdir -p $(@D)
	$(PYTHON) $< > $@
