add_library(bench_peers STATIC peers.c)
target_link_libraries(bench_peers PUBLIC core_test_helpers)

add_executable(bench_core measure.c)
target_link_libraries(bench_core PRIVATE bench_peers)
