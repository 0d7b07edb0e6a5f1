# Writes the header that gives everything which SOURCES define a second name, for the complex build.
set(text "")
foreach(source ${SOURCES})
  file(STRINGS ${source} definitions REGEX "^[a-z][^(=;]*[ *]bj_[a-z0-9_]+(\\(| = )")
  foreach(definition ${definitions})
    if(NOT definition MATCHES "^(static|typedef) "
       AND definition MATCHES "^[a-z][^(=]*[ *](bj_[a-z0-9_]+)(\\(| = )")
      string(APPEND text "#define ${CMAKE_MATCH_1} ${CMAKE_MATCH_1}_complex\n")
    endif()
  endforeach()
endforeach()
file(CONFIGURE OUTPUT ${HEADER} CONTENT "#define BJ_COMPLEX_SCALARS\n${text}")
file(TOUCH ${HEADER}.stamp)
