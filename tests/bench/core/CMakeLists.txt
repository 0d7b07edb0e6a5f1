add_library(bench_peers STATIC peers.c)
target_link_libraries(bench_peers PUBLIC core_test_helpers)

add_executable(bench_core measure.c)
target_link_libraries(bench_core PRIVATE bench_peers)

add_executable(bench_accuracy accuracy.c)
target_link_libraries(bench_accuracy PRIVATE bench_peers)

set_target_properties(bench_core bench_accuracy PROPERTIES EXCLUDE_FROM_ALL ON
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
