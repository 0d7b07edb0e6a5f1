find_package(OpenMP REQUIRED COMPONENTS C)
# Debian's default is the pthread build wherever that is installed, so the OpenMP one is named.
set(openmp_build /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/openblas-openmp)
set(callers_path "$ENV{PKG_CONFIG_PATH}")
set(ENV{PKG_CONFIG_PATH} "${callers_path}:${openmp_build}/pkgconfig")
pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET openblas)
set(ENV{PKG_CONFIG_PATH} "${callers_path}")
pkg_check_modules(LAPACKE REQUIRED IMPORTED_TARGET lapacke)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(blockjacobi_objects OBJECT ${sources})
set_target_properties(blockjacobi_objects PROPERTIES C_VISIBILITY_PRESET hidden)
target_include_directories(blockjacobi_objects PRIVATE . ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(blockjacobi_objects PRIVATE BJ_VERSION="${PROJECT_VERSION}")
# The proofs count every rounding, so the compiler must not fuse or reorder operations, whatever
# flags it was given.
target_compile_options(blockjacobi_objects PRIVATE -fno-fast-math -ffp-contract=off -fno-math-errno)
if(JACOBID_TESTS)
  target_compile_options(blockjacobi_objects PRIVATE -UNDEBUG)
endif()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  # Only these two files use wider instructions, and they are chosen at run time.
  set_source_files_properties(kernel/avx2.c PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
  set_source_files_properties(kernel/avx512.c PROPERTIES COMPILE_OPTIONS "-mavx512f;-mfma")
endif()

set(dependencies OpenMP::OpenMP_C PkgConfig::OPENBLAS PkgConfig::LAPACKE m)
if(CMAKE_C_COMPILER_ID STREQUAL Clang)
  # Clang reduces long doubles through libatomic, and warns of each loop that it leaves scalar.
  list(APPEND dependencies atomic)
  target_compile_options(blockjacobi_objects PRIVATE -Wno-pass-failed)
endif()
target_link_libraries(blockjacobi_objects PRIVATE ${dependencies})
list(APPEND dependencies -Wl,--wrap=GOMP_parallel) # See support/alone.c.

# The daemon and the tests link the archive; other programs get the shared library.
add_library(blockjacobi_static STATIC EXCLUDE_FROM_ALL $<TARGET_OBJECTS:blockjacobi_objects>)
target_include_directories(blockjacobi_static PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(blockjacobi_static PUBLIC ${dependencies})

add_library(blockjacobi SHARED $<TARGET_OBJECTS:blockjacobi_objects>)
add_library(blockjacobi::blockjacobi ALIAS blockjacobi)
set(symbols ${CMAKE_CURRENT_SOURCE_DIR}/entry/blockjacobi.map)
target_link_options(blockjacobi PRIVATE LINKER:--version-script=${symbols})
set_target_properties(blockjacobi PROPERTIES VERSION ${PROJECT_VERSION} LINK_DEPENDS ${symbols}
                                             SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(blockjacobi PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                              $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(blockjacobi PRIVATE ${dependencies})
