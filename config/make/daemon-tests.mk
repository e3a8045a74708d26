$(BUILD)/unit-tests: $(BUILD)/server/settings/cores.o
