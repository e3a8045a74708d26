$(BUILD)/unit-tests: $(BUILD)/server/settings/cores.o $(BUILD)/server/settings/cgroup.o
