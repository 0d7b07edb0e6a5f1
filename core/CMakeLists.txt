find_package(OpenMP REQUIRED COMPONENTS C)
# Debian's default is the pthread build wherever that is installed, so the OpenMP one is named.
set(openmp_build /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/openblas-openmp)
set(callers_path "$ENV{PKG_CONFIG_PATH}")
set(ENV{PKG_CONFIG_PATH} "${callers_path}:${openmp_build}/pkgconfig")
pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET openblas)
set(ENV{PKG_CONFIG_PATH} "${callers_path}")
pkg_check_modules(LAPACKE REQUIRED IMPORTED_TARGET lapacke)
pkg_check_modules(MPFR REQUIRED IMPORTED_TARGET mpfr)
pkg_check_modules(XXHASH REQUIRED libxxhash) # Only its header.

set(dependencies OpenMP::OpenMP_C PkgConfig::OPENBLAS PkgConfig::LAPACKE PkgConfig::MPFR m)
if(CMAKE_C_COMPILER_ID STREQUAL Clang)
  list(APPEND dependencies atomic) # It reduces long doubles through libatomic.
endif()

function(add_core_objects target)
  add_library(${target} OBJECT ${ARGN})
  set_target_properties(${target} PROPERTIES C_VISIBILITY_PRESET hidden)
  target_include_directories(${target} PRIVATE . ${PROJECT_SOURCE_DIR}/include ${XXHASH_INCLUDE_DIRS})
  target_compile_definitions(${target} PRIVATE BJ_VERSION="${PROJECT_VERSION}")
  # The proofs count every rounding, so the compiler must not fuse or reorder operations, whatever
  # flags it was given. Clang would warn of each loop that it leaves scalar.
  target_compile_options(${target} PRIVATE -fno-fast-math -ffp-contract=off -fno-math-errno
                         $<$<C_COMPILER_ID:Clang>:-Wno-pass-failed> $<$<BOOL:${JACOBID_TESTS}>:-UNDEBUG>)
  target_link_libraries(${target} PRIVATE ${dependencies})
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_core_objects(blockjacobi_real ${sources})

# What is written over bj_scalar is compiled again for complex entries, under other names.
list(FILTER sources EXCLUDE REGEX "/(entry|strategy|support|task)/[^/]*$")
list(FILTER sources EXCLUDE REGEX "/(divide_and_conquer|window|merge|secular|plan|real_lapack|modular)\\.c$")
set(complex_names ${CMAKE_CURRENT_BINARY_DIR}/complex_names.h)
add_custom_command(OUTPUT ${complex_names}.stamp BYPRODUCTS ${complex_names} VERBATIM
  COMMAND ${CMAKE_COMMAND} "-DSOURCES=${sources}" -DHEADER=${complex_names}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/matrix/complex_names.cmake
  DEPENDS ${sources} matrix/complex_names.cmake)
add_custom_target(blockjacobi_complex_names DEPENDS ${complex_names}.stamp)
add_core_objects(blockjacobi_complex ${sources})
add_dependencies(blockjacobi_complex blockjacobi_complex_names)
set_target_properties(blockjacobi_complex PROPERTIES EXPORT_COMPILE_COMMANDS OFF) # Linted once.
target_compile_options(blockjacobi_complex PRIVATE "SHELL:-include \"${complex_names}\"")

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  # Only these files use wider instructions, and they are chosen at run time.
  set_source_files_properties(kernel/avx2.c stack/avx2.c PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
  set_source_files_properties(kernel/avx512.c stack/avx512.c
                              PROPERTIES COMPILE_OPTIONS "-mavx512f;-mfma")
endif()

set(objects $<TARGET_OBJECTS:blockjacobi_real> $<TARGET_OBJECTS:blockjacobi_complex>)
list(APPEND dependencies -Wl,--wrap=GOMP_parallel) # See support/regions.c.
list(APPEND dependencies -Wl,--build-id) # See task/fingerprint.c.

# The daemon and the tests link the archive; other programs get the shared library.
add_library(blockjacobi_static STATIC EXCLUDE_FROM_ALL ${objects})
target_include_directories(blockjacobi_static PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(blockjacobi_static PUBLIC ${dependencies})

add_library(blockjacobi SHARED ${objects})
add_library(blockjacobi::blockjacobi ALIAS blockjacobi)
set(symbols ${CMAKE_CURRENT_SOURCE_DIR}/entry/blockjacobi.map)
target_link_options(blockjacobi PRIVATE LINKER:--version-script=${symbols})
set_target_properties(blockjacobi PROPERTIES VERSION ${PROJECT_VERSION} LINK_DEPENDS ${symbols}
                                             SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(blockjacobi PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                              $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(blockjacobi PRIVATE ${dependencies})
