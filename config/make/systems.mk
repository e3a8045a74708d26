# IMAGE_ENGINE is docker or buildah. Left empty, it is docker where an engine runs.
IMAGE_ENGINE ?=

.PHONY: test-image

test-image:
	@$(NEED) test
	PLATEN_TEST_BUILD=$(abspath $(BUILD)) PLATEN_TEST_ENGINE=$(IMAGE_ENGINE) PYTHONPATH=tests/e2e \
		$(PYTHON) -m pytest -q -s -p no:cacheprovider docker/test_image.py
