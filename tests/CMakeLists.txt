pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# Debian's python3-* packages are installed for this interpreter, not for others on the PATH.
set(JACOBID_PYTHON /usr/bin/python3 CACHE FILEPATH "The Python that runs the service tests")

# Makes one cmocka program and one test, "GROUP.name", of each test_name.c in the calling folder.
# The folder's other C files are helpers that they share. Further arguments are libraries.
function(add_unit_tests group)
  file(GLOB helpers CONFIGURE_DEPENDS *.c)
  set(programs ${helpers})
  list(FILTER programs INCLUDE REGEX "/test_[^/]*$")
  list(FILTER helpers EXCLUDE REGEX "/test_[^/]*$")
  set(libraries ${ARGN} PkgConfig::CMOCKA)
  if(helpers)
    add_library(${group}_test_helpers STATIC ${helpers})
    target_link_libraries(${group}_test_helpers PUBLIC ${libraries})
    set(libraries ${group}_test_helpers)
  endif()
  foreach(source ${programs})
    string(REGEX REPLACE ".*/test_(.*)\\.c$" "\\1" name ${source})
    add_executable(test_${group}_${name} ${source})
    target_link_libraries(test_${group}_${name} PRIVATE ${libraries})
    add_test(NAME ${group}.${name} COMMAND test_${group}_${name})
  endforeach()
endfunction()

# Makes one test, "GROUP.name", of each test_name.py in the calling folder. They find the daemon
# in $JACOBID, the build folder in $JACOBID_BUILD, and shared modules in tests/service.
function(add_python_tests group)
  file(GLOB modules CONFIGURE_DEPENDS test_*.py)
  set(environment JACOBID=${PROJECT_BINARY_DIR}/jacobid JACOBID_BUILD=${PROJECT_BINARY_DIR}
                  PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/service)
  foreach(module ${modules})
    string(REGEX REPLACE ".*/test_(.*)\\.py$" "\\1" name ${module})
    add_test(NAME ${group}.${name}
             COMMAND ${JACOBID_PYTHON} -B -m pytest -q -p no:cacheprovider ${module})
    set_tests_properties(${group}.${name} PROPERTIES ENVIRONMENT "${environment}")
  endforeach()
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt unit/*/CMakeLists.txt)
foreach(suite ${suites})
  get_filename_component(folder ${suite} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
