add_python_tests(faults)

# It is loaded into PostgreSQL, which has no sanitizer's runtime.
add_library(full_disk MODULE full_disk.c)
target_compile_options(full_disk PRIVATE -fno-sanitize=all)
target_link_options(full_disk PRIVATE -fno-sanitize=all)
add_dependencies(jacobid full_disk)
set_tests_properties(faults.balancer PROPERTIES LABELS once) # It tries HAProxy, not the daemon.
