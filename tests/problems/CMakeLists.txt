add_python_tests(problems)
