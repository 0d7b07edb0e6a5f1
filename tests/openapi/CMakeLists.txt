add_python_tests(openapi)
