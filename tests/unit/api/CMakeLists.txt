find_package(ZLIB REQUIRED)
add_unit_tests(api jacobid_api ZLIB::ZLIB)
target_link_options(test_api_memory PRIVATE
                    LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free
                    LINKER:--wrap=posix_memalign,--wrap=json_loadb)
