add_unit_tests(core blockjacobi_static mpfr)
target_include_directories(core_test_helpers PUBLIC . ${PROJECT_SOURCE_DIR}/core)
