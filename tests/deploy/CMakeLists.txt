add_python_tests(deploy)
