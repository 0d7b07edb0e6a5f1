file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(bench_strategies ${sources})
target_link_libraries(bench_strategies PRIVATE jacobid_api)
set_target_properties(bench_strategies PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
