add_python_tests(service)
