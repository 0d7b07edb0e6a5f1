cmake_minimum_required(VERSION 3.22)
project(solve LANGUAGES C)

find_package(blockjacobi 1 REQUIRED)
add_executable(solve solve.c)
target_link_libraries(solve PRIVATE blockjacobi::blockjacobi)
