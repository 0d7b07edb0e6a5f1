pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET GLOBAL jansson)
pkg_check_modules(ISAL REQUIRED IMPORTED_TARGET GLOBAL libisal)
pkg_check_modules(UNPACKING REQUIRED IMPORTED_TARGET GLOBAL libarchive expat matio)
find_package(ZLIB REQUIRED)
find_package(dragonbox REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c *.cpp)
list(FILTER sources EXCLUDE REGEX "/api/examples/")
add_library(jacobid_api STATIC ${sources})
# Headers are included by their path from the root, as "api/request.h".
target_include_directories(jacobid_api PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(jacobid_api PUBLIC blockjacobi_static PkgConfig::JANSSON
                                  PRIVATE PkgConfig::ISAL PkgConfig::UNPACKING ZLIB::ZLIB
                                          Threads::Threads dragonbox::dragonbox)
