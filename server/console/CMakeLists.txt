find_file(JACOBID_CHART_JS chart.min.js REQUIRED NO_DEFAULT_PATH
          PATHS /usr/share/javascript/chart.js /usr/local/share/javascript/chart.js
          DOC "chart.min.js of Chart.js 3, from the package libjs-chart.js")

# Pairs of a URL's path and the file that is served there.
set(assets / ${CMAKE_CURRENT_SOURCE_DIR}/web/index.html
           /reference ${CMAKE_CURRENT_SOURCE_DIR}/web/reference.html
           /openapi.json ${PROJECT_SOURCE_DIR}/api/openapi.json)
set(examples beam.mtx beam-mass.mtx covariance.csv graded.json hilbert.json parcels.csv)
list(TRANSFORM examples PREPEND ${PROJECT_SOURCE_DIR}/api/examples/)
file(GLOB files CONFIGURE_DEPENDS web/*.css web/*.js web/*.svg)
list(APPEND files ${PROJECT_SOURCE_DIR}/api/clients/javascript/jacobid.js)
foreach(file ${files} ${examples} ${JACOBID_CHART_JS})
  get_filename_component(name ${file} NAME)
  list(APPEND assets /console/${name} ${file})
endforeach()

add_custom_command(OUTPUT asset_table.c
  COMMAND ${CMAKE_COMMAND} "-DASSETS=${assets}" -DOUTPUT=asset_table.c
          -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS embed.cmake web/index.html web/reference.html ${PROJECT_SOURCE_DIR}/api/openapi.json
          ${files} ${examples} ${JACOBID_CHART_JS}
  COMMENT "Embedding the console" VERBATIM)

add_library(jacobid_console STATIC assets.c ${CMAKE_CURRENT_BINARY_DIR}/asset_table.c)
target_include_directories(jacobid_console PUBLIC ${PROJECT_SOURCE_DIR})
