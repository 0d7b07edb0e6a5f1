cmake_minimum_required(VERSION 3.22)
project(jacobid VERSION 1.2.0 LANGUAGES C
        DESCRIPTION "Dense symmetric eigenproblems by block Jacobi, over HTTP")

set(CMAKE_C_STANDARD 17)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_definitions(_GNU_SOURCE)
include(GNUInstallDirs)
find_package(PkgConfig REQUIRED)

# Another project that takes this one in gets the library alone.
if(NOT PROJECT_IS_TOP_LEVEL)
  add_compile_options($<$<CONFIG:>:-O2>) # It may have no build type, and is not given one.
  add_subdirectory(core)
  install(TARGETS blockjacobi)
  return()
endif()

option(JACOBID_TESTS "Build the tests and benchmarks" OFF)
option(JACOBID_WERROR "Treat warnings as errors" OFF)
set(JACOBID_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
enable_language(CXX)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wformat=2 -Wvla
                    "$<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes;-Wmissing-prototypes>")
if(JACOBID_WERROR)
  add_compile_options(-Werror)
endif()
if(JACOBID_SANITIZE)
  add_compile_options(-fsanitize=${JACOBID_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer -g1)
  add_link_options(-fsanitize=${JACOBID_SANITIZE})
endif()

find_package(Threads REQUIRED)

add_subdirectory(core)
add_subdirectory(api)
add_subdirectory(server)
add_subdirectory(deploy)

if(JACOBID_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
