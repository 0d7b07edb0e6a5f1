add_python_tests(deploy)
# A sanitizer's build names libraries that the shipped one does not.
set_tests_properties(deploy.compose PROPERTIES LABELS once)
