add_unit_tests(strategy blockjacobi_static)
target_link_libraries(test_strategy_allocation PRIVATE jacobid_api)
target_link_options(test_strategy_allocation PRIVATE LINKER:--wrap=malloc,--wrap=calloc)
