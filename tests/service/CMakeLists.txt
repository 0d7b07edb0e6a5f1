add_python_tests(service)
# A sanitizer has its own allocator, which holds on to what is freed.
set_tests_properties(service.resident PROPERTIES LABELS once)
