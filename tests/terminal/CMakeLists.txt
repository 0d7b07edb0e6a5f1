add_python_tests(terminal)
