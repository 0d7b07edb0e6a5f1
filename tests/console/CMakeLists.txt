add_python_tests(console)
get_directory_property(tests TESTS)
set_tests_properties(${tests} PROPERTIES LABELS once)
