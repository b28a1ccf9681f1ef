python_tests = tests/python/suite.sh
TESTS += $(python_tests)
EXTRA_DIST += $(python_tests) tests/python/installed.bash tests/python/pip.sh tests/python/wheel.sh \
	tests/python/samples.py tests/python/test_process.py tests/python/test_products.py \
	tests/python/test_released.py tests/python/test_statistics.py tests/python/test_weights.py \
	tests/python/test_conversions.py tests/python/test_merging.py tests/python/test_missing.py \
	tests/python/test_exact.py
