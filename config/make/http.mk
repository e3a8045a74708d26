GENERATED += $(BUILD)/generated/openapi_json.h

$(BUILD)/generated/openapi_json.h: server/api/openapi.json config/make/embed.py
	@mkdir -p $(@D)
	$(PYTHON) config/make/embed.py $< openapi_json >$@
