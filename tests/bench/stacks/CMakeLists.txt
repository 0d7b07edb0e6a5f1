# Eigen is only needed here, and tests/bench/run installs it.
find_package(Eigen3 QUIET NO_MODULE)
if(NOT Eigen3_FOUND)
  return()
endif()
find_package(OpenMP REQUIRED COMPONENTS CXX)

add_executable(bench_stacks EXCLUDE_FROM_ALL measure.cpp)
target_link_libraries(bench_stacks PRIVATE blockjacobi_static Eigen3::Eigen OpenMP::OpenMP_CXX)
target_compile_options(bench_stacks PRIVATE -march=native)
set_target_properties(bench_stacks PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
