# The Makefile here builds the fuzzers with clang. This holds them to the warnings and linters too.
file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(fuzz_sources OBJECT ${sources})
target_link_libraries(fuzz_sources PRIVATE jacobid_api)
