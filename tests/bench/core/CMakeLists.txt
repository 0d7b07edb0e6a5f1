add_library(bench_peers STATIC EXCLUDE_FROM_ALL peers.c problems.c)
target_link_libraries(bench_peers PUBLIC core_test_helpers)

add_executable(bench_core measure.c cases.c arb.c mkl.c)
target_link_libraries(bench_core PRIVATE bench_peers ${CMAKE_DL_LIBS})

find_library(ARB_LIBRARY flint-arb)
if(ARB_LIBRARY)
  target_compile_definitions(bench_core PRIVATE HAVE_ARB)
  target_link_libraries(bench_core PRIVATE ${ARB_LIBRARY} flint)
endif()

add_executable(bench_accuracy accuracy.c)
target_link_libraries(bench_accuracy PRIVATE bench_peers)

set_target_properties(bench_core bench_accuracy PROPERTIES EXCLUDE_FROM_ALL ON
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
