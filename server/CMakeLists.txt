pkg_check_modules(MICROHTTPD REQUIRED IMPORTED_TARGET libmicrohttpd)
pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET sqlite3)
pkg_check_modules(LIBPQ REQUIRED IMPORTED_TARGET GLOBAL libpq)
pkg_check_modules(NETTLE REQUIRED IMPORTED_TARGET nettle)
pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET libxxhash)
pkg_check_modules(CURL REQUIRED IMPORTED_TARGET libcurl)
find_package(OpenMP REQUIRED COMPONENTS C)

add_subdirectory(console)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS config/*.c http/*.c jobs/*.c store/*.c support/*.c)
add_library(jacobid_server STATIC ${sources})
target_link_libraries(jacobid_server
  PUBLIC jacobid_api Threads::Threads m
  PRIVATE jacobid_console PkgConfig::MICROHTTPD PkgConfig::SQLITE PkgConfig::LIBPQ
          PkgConfig::ISAL PkgConfig::NETTLE PkgConfig::XXHASH OpenMP::OpenMP_C)

file(GLOB commands CONFIGURE_DEPENDS terminal/*.c)
add_executable(jacobid main.c ${commands})
target_link_libraries(jacobid PRIVATE jacobid_server jacobid_console PkgConfig::CURL)
set_target_properties(jacobid PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
