add_python_tests(faults)
