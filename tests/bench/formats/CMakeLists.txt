find_package(ZLIB REQUIRED)
add_executable(bench_formats EXCLUDE_FROM_ALL main.c bodies.c)
target_link_libraries(bench_formats PRIVATE jacobid_api PkgConfig::UNPACKING ZLIB::ZLIB)
set_target_properties(bench_formats PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
