add_unit_tests(server jacobid_server PkgConfig::LIBPQ)
target_link_options(test_server_resources PRIVATE LINKER:--wrap=bj_keep_memory)

# The store's tests once more, on a scratch PostgreSQL server.
foreach(name store checkpoints walk_in)
  add_test(NAME server.${name}_postgres
           COMMAND ${JACOBID_PYTHON} -B ${PROJECT_SOURCE_DIR}/tests/service/postgres.py
                   $<TARGET_FILE:test_server_${name}>)
endforeach()
