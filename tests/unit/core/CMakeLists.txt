add_unit_tests(core blockjacobi_static mpfr gmp)
target_include_directories(core_test_helpers PUBLIC . ${PROJECT_SOURCE_DIR}/core)
target_link_options(test_core_resources PRIVATE LINKER:--wrap=posix_memalign,--wrap=free)
target_link_options(test_core_blas_gate PRIVATE LINKER:--wrap=cblas_dgemv)
target_link_options(test_core_checkpoints PRIVATE LINKER:--wrap=posix_memalign)

# With this margin, windows are tried at the small orders that these tests can afford.
foreach(program test_core_bounds test_core_reproducible test_core_resources)
  target_sources(${program} PRIVATE ${PROJECT_SOURCE_DIR}/core/basis/window.c)
  target_compile_definitions(${program} PRIVATE BJ_WINDOW_MARGIN=1)
endforeach()
# A window whose proof fails here must not pass its values off as the infinite ones.
add_test(NAME core.bounds_of_a_lost_window COMMAND test_core_bounds 1160 1 lumped)

# These are written over bj_scalar, and run on the complex build too.
foreach(name digits factors iteration kernels products prover stack_width tables)
  set(program test_core_${name}_complex)
  add_executable(${program} test_${name}.c)
  add_dependencies(${program} blockjacobi_complex_names)
  set_target_properties(${program} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  target_compile_options(${program} PRIVATE
                         "SHELL:-include \"${PROJECT_BINARY_DIR}/core/complex_names.h\"")
  target_link_libraries(${program} PRIVATE core_test_helpers)
  add_test(NAME core.${name}_complex COMMAND ${program})
endforeach()

# The emulated wide vectors never cross a function call, so their calling convention is no matter.
foreach(program test_core_kernels test_core_kernels_complex test_core_stack_width
                test_core_stack_width_complex)
  target_compile_options(${program} PRIVATE -Wno-psabi $<$<C_COMPILER_ID:Clang>:-Wno-pass-failed>)
  # Optimizing them would take far longer than running them.
  target_compile_options(${program} PRIVATE -O0 -ffp-contract=off)
endforeach()
