find_package(ZLIB REQUIRED)
add_executable(bench_formats main.c bodies.c)
target_link_libraries(bench_formats PRIVATE jacobid_api ZLIB::ZLIB)
