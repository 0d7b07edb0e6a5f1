add_unit_tests(core blockjacobi_static mpfr)
target_include_directories(core_test_helpers PUBLIC . ${PROJECT_SOURCE_DIR}/core)
target_link_options(test_core_resources PRIVATE LINKER:--wrap=posix_memalign,--wrap=free)
# The emulated wide vectors never cross a function call, so their calling convention is no matter.
target_compile_options(test_core_kernels PRIVATE -Wno-psabi $<$<C_COMPILER_ID:Clang>:-Wno-pass-failed>)
target_link_options(test_core_blas_gate PRIVATE LINKER:--wrap=cblas_dgemv)
