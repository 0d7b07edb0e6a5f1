add_python_tests(formats)
