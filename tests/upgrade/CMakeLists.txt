add_library(kill_at_write MODULE kill_at_write.c)

add_python_tests(upgrade)
get_directory_property(tests TESTS)
set_tests_properties(${tests} PROPERTIES LABELS once)
