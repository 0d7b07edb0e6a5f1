add_python_tests(package)
get_directory_property(tests TESTS)
# The lock is shared with the other suite that runs CMake in the build folder.
set_tests_properties(${tests} PROPERTIES LABELS once RESOURCE_LOCK build_folder)

# The example is held to the project's warnings and linters too.
add_library(c_example OBJECT ${PROJECT_SOURCE_DIR}/docs/examples/solve.c)
target_link_libraries(c_example PRIVATE blockjacobi)
