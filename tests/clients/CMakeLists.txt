# One test for the whole folder, so that each package is built and installed once.
add_test(NAME clients.installed
         COMMAND ${JACOBID_PYTHON} -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(clients.installed PROPERTIES LABELS once
  ENVIRONMENT "JACOBID=${PROJECT_BINARY_DIR}/jacobid;PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/service")
