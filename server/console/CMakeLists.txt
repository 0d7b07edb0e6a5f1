add_library(jacobid_console STATIC assets.c)
target_include_directories(jacobid_console PUBLIC ${PROJECT_SOURCE_DIR})
