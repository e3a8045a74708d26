# `platen init` carries templates/ inside the program. Its folders are listed too, so that
# removing a file counts as a change.
GENERATED += $(BUILD)/generated/starter_set.h

$(BUILD)/generated/starter_set.h: $(shell find templates ! -name '* *' ! -name '*#*') config/make/starter_set.py
	@mkdir -p $(@D)
	$(PYTHON) config/make/starter_set.py templates >$@
